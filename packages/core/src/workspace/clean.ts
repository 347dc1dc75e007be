import { BuildError } from "../diagnostic/diagnostic.ts";
import type { RequestOptions } from "./options.ts";
import type { Request } from "./request.ts";

/** The options of `Workspace.clean`. */
export interface CleanOptions extends RequestOptions {
  /** Remove the whole output base, with its fetched repositories. */
  readonly expunge?: boolean | undefined;
}

export async function clean(_request: Request, _options: CleanOptions): Promise<object> {
  throw new BuildError("unsupported", "clean is not supported yet");
}
