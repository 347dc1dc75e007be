import protobuf from "protobufjs/minimal.js";

const { Reader, Writer } = protobuf;
type Writer = protobuf.Writer;
type Reader = protobuf.Reader;

const VARINT = 0;
const DELIMITED = 2;

/** How one field is written, and read into the value so far. */
interface FieldType<T> {
  /** The value of a field that is absent. */
  empty(): T;
  write(writer: Writer, number: number, value: T): void;
  read(reader: Reader, wireType: number, previous: T): T;
}

/** A protocol buffer message whose TypeScript type follows from its fields. */
export interface Message<T> extends FieldType<T | undefined> {
  /** Canonical, as digests need: fields in order, and defaults left out. */
  encode(value: Partial<T>): Buffer;
  decode(bytes: Uint8Array): T;
}

/** The type of a message's values. */
export type Of<M> = M extends Message<infer T> ? T : never;

function scalar<T>(
  empty: T,
  wire: number,
  write: (writer: Writer, value: T) => void,
  read: (reader: Reader) => T,
): FieldType<T> {
  return {
    empty: () => empty,
    write: (writer, number, value) => write(writer.uint32((number << 3) | wire), value),
    read(reader, wireType) {
      if (wireType !== wire) throw new Error(`unexpected wire type ${wireType}`);
      return read(reader);
    },
  };
}

export const bool = scalar<boolean>(
  false,
  VARINT,
  (writer, value) => writer.bool(value),
  (reader) => reader.bool(),
);
export const int = scalar<number>(
  0,
  VARINT,
  (writer, value) => writer.int64(value),
  (reader) => Number(String(reader.int64())),
);
export const string = scalar<string>(
  "",
  DELIMITED,
  (writer, value) => writer.string(value),
  (reader) => reader.string(),
);
export const bytes = scalar<Uint8Array>(
  new Uint8Array(),
  DELIMITED,
  (writer, value) => writer.bytes(value),
  (reader) => reader.bytes(),
);

export function repeated<T>(element: FieldType<T>): FieldType<NonNullable<T>[]> {
  return {
    empty: () => [],
    write(writer, number, values) {
      for (const value of values) element.write(writer, number, value);
    },
    read(reader, wireType, values) {
      if ((element as unknown) === int && wireType === DELIMITED) {
        const packed = Reader.create(reader.bytes());
        while (packed.pos < packed.len) values.push(int.read(packed, VARINT, 0) as NonNullable<T>);
      } else {
        values.push(element.read(reader, wireType, element.empty()) as NonNullable<T>);
      }
      return values;
    },
  };
}

type Fields = Readonly<Record<string, readonly [number: number, type: FieldType<unknown>]>>;

/** Declares a message: each field's number and type. Fields that are not declared are skipped when read. */
export function message<F extends Fields>(fields: F): Message<{ [Name in keyof F]: ReturnType<F[Name][1]["empty"]> }> {
  const list = Object.entries(fields)
    .map(([name, [number, type]]) => ({ name, number, type }))
    .sort((a, b) => a.number - b.number);
  const encode = (value: Record<string, unknown>): Buffer => {
    const writer = Writer.create();
    for (const { name, number, type } of list) {
      const field = value[name];
      if (field && !(field instanceof Uint8Array && field.length === 0)) type.write(writer, number, field);
    }
    const encoded = writer.finish();
    return Buffer.from(encoded.buffer, encoded.byteOffset, encoded.length);
  };
  const decode = (data: Uint8Array): Record<string, unknown> => {
    const reader = Reader.create(data);
    const value = Object.fromEntries(list.map(({ name, type }) => [name, type.empty()]));
    while (reader.pos < reader.len) {
      const tag = reader.uint32();
      const field = list.find(({ number }) => number === tag >>> 3);
      if (field) value[field.name] = field.type.read(reader, tag & 7, value[field.name]);
      else reader.skipType(tag & 7);
    }
    return value;
  };
  const nested = scalar<Record<string, unknown> | undefined>(
    undefined,
    DELIMITED,
    (writer, value) => writer.bytes(encode(value ?? {})),
    (reader) => decode(reader.bytes()),
  );
  return { ...nested, encode, decode } as never;
}
