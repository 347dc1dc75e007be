/**
 * Starts of nodes and wake-ups pass through one queue. So no call stack grows with the
 * depth of the graph, and the queue can pause for the host's event loop however much is ready at once.
 *
 * A cycle among promises would hang silently. The scheduler knows who waits on whom, and searches only
 * when every running node is blocked, which costs nothing while the work is moving.
 */
import { cycleError, findCycle } from "./cycle.ts";
import type { Node, Wait } from "./node.ts";
import { TimeSlice } from "./time-slice.ts";

const NO_WAITS: readonly Wait[] = [];

export class Scheduler {
  /** Last in, first out: finishing one subgraph before starting the next keeps few nodes suspended. */
  readonly #tasks: (() => void)[] = [];
  readonly #blocked = new Map<Node, Wait[]>();
  readonly #slice = new TimeSlice();
  readonly #onIdle: () => void;
  #running = 0;
  #pumping = false;

  constructor(onIdle: () => void) {
    this.#onIdle = onIdle;
  }

  get isIdle(): boolean {
    return this.#running === 0;
  }

  /** The host's event loop is due a turn. */
  get mustPause(): boolean {
    return this.#slice.isOver;
  }

  /** Counts a node as running, until `finish`. */
  admit(node: Node): void {
    node.state = "running";
    this.#running++;
  }

  /** Admits a node, and queues its work. */
  start(node: Node, work: () => void): void {
    this.admit(node);
    this.#enqueue(work);
  }

  finish(node: Node): void {
    const waits = node.waits ?? NO_WAITS;
    node.waits = undefined;
    if (this.#blocked.size > 0) this.#blocked.delete(node);
    for (const wait of waits) {
      if (wait.remaining === 0 || --wait.remaining > 0) continue;
      this.#unblock(wait);
      this.#enqueue(wait.resolve);
    }
    if (--this.#running === 0) this.#onIdle();
    else this.#wake();
  }

  /** Resolves when all of `nodes`, which are running, have finished. */
  wait(waiter: Node | undefined, nodes: readonly Node[]): Promise<void> {
    return new Promise((resolve, reject) => {
      const wait: Wait = { waiter, nodes, remaining: nodes.length, resolve, reject };
      for (const node of nodes) {
        if (node.waits) node.waits.push(wait);
        else node.waits = [wait];
      }
      if (waiter?.state === "running") this.#blocked.set(waiter, this.#blocked.get(waiter)?.concat(wait) ?? [wait]);
      this.#wake();
    });
  }

  #unblock(wait: Wait): void {
    if (!wait.waiter) return;
    const others = this.#blocked.get(wait.waiter)?.filter((other) => other !== wait);
    if (others?.length) this.#blocked.set(wait.waiter, others);
    else this.#blocked.delete(wait.waiter);
  }

  #enqueue(task: () => void): void {
    this.#tasks.push(task);
    this.#wake();
  }

  #wake(): void {
    if (this.#pumping) return;
    this.#pumping = true;
    void this.#pump();
  }

  async #pump(): Promise<void> {
    do {
      // The await lets the function that the last task resumed run before the clock is read.
      await (this.#slice.isOver ? this.#slice.next() : undefined);
      this.#tasks.pop()?.();
    } while (this.#tasks.length > 0 || this.#breakCycle());
    this.#pumping = false;
  }

  /** Fails the waits of every member of one cycle, if the work is stuck on one. */
  #breakCycle(): boolean {
    const cycle = this.#running > 0 && this.#blocked.size === this.#running && findCycle(this.#blocked);
    if (!cycle) return false;
    const error = cycleError(cycle);
    for (const node of cycle) {
      node.sawCycle = true;
      for (const wait of this.#blocked.get(node) ?? []) {
        wait.remaining = 0;
        this.#tasks.push(() => wait.reject(error));
      }
      this.#blocked.delete(node);
    }
    return true;
  }
}
