/**
 * Orders the actions of a build. Each action and each depset node is one step, which counts the steps that it
 * waits for. So the work is proportional to the size of the nested graph, nothing recurses, and an action that
 * is up to date costs no promise.
 */
import { type Action, describeAction } from "../analysis/action.ts";
import type { Artifact } from "../analysis/artifact.ts";
import { Depset } from "../depset/depset.ts";
import { BuildError } from "../diagnostic/diagnostic.ts";
import type { MaybePromise } from "../graph/node-kind.ts";
import { TimeSlice } from "../graph/time-slice.ts";
import { longer, type Span } from "./profile.ts";

/** A step's place in the build. */
export interface Turn {
  /** The length of the longest chain of actions known to wait for it. */
  readonly priority: number;
  /** The end of the longest chain of runs that leads here. Whoever runs the step extends it. */
  span: Span | undefined;
}

/** A way to find an action up to date before all its inputs are ready. */
export interface Shortcut {
  /** The inputs that must be. */
  readonly needs: Depset<Artifact>;
  /** Says whether the action is up to date, and never throws. */
  take(): boolean;
}

type Subject = Action | Depset<Artifact>;

class Step implements Turn {
  readonly subject: Subject;
  priority = 0;
  span: Span | undefined;
  state: "exploring" | "waiting" | "succeeded" | "failed" = "exploring";
  isBlocked = false;
  waitingFor = 0;
  readonly dependants: Step[] = [];
  listeners: (() => void)[] | undefined;

  constructor(subject: Subject) {
    this.subject = subject;
  }
}

export class Scheduler {
  /** Brings one action up to date, says whether that worked, and never throws. */
  readonly #perform: (action: Action, turn: Turn) => MaybePromise<boolean>;
  readonly #shortcutOf: (action: Action) => Shortcut | undefined;
  /** Inputs that a shortcut passed by. Nothing else may be waiting for them. */
  readonly #bypassed: Step[] = [];
  /** Actions that have not been asked for a shortcut yet. */
  #unasked: Step[] = [];
  /** An action is known by its first output, since equal ones may be declared twice. */
  readonly #steps = new Map<string | Depset<Artifact>, Step>();
  readonly #slice = new TimeSlice();
  #discovered: Step[] = [];
  #ready: Step[] = [];
  #isPumping = false;
  #actions = 0;

  constructor(
    perform: (action: Action, turn: Turn) => MaybePromise<boolean>,
    shortcutOf: (action: Action) => Shortcut | undefined,
  ) {
    this.#perform = perform;
    this.#shortcutOf = shortcutOf;
  }

  /** How many actions have been asked for so far. */
  get actions(): number {
    return this.#actions;
  }

  /** Runs whatever makes these files. Gives nothing if any of it fails. */
  async reach(files: Depset<Artifact>): Promise<Turn | undefined> {
    const step = this.#explore(files);
    if (step.state === "waiting") {
      void this.#pump();
      await new Promise<void>((resolve) => whenFinished(step, resolve));
    }
    return step.state === "succeeded" ? step : undefined;
  }

  /** Waits for the work that `reach` did not have to. */
  async catchUp(): Promise<void> {
    for (let step = this.#bypassed.at(-1); step; step = this.#bypassed.at(-1)) {
      if (step.state === "waiting") await new Promise<void>((resolve) => whenFinished(step, resolve));
      else this.#bypassed.pop();
    }
  }

  #explore(root: Subject): Step {
    const path: { readonly step: Step; readonly needs: Subject[] }[] = [];
    const enter = (subject: Subject): Step => {
      const key = subject instanceof Depset ? subject : (subject.outputs[0] as Artifact).path;
      let step = this.#steps.get(key);
      if (step?.state === "exploring") throw cycleError(path.slice(path.findIndex((frame) => frame.step === step)));
      if (step) return step;
      step = new Step(subject);
      this.#steps.set(key, step);
      if (!(subject instanceof Depset)) this.#actions++;
      path.push({ step, needs: prerequisitesOf(subject).reverse() });
      return step;
    };
    const first = enter(root);
    for (let frame = path.at(-1); frame; frame = path.at(-1)) {
      const { step, needs } = frame;
      const need = needs.pop();
      if (need) link(enter(need), step);
      else {
        step.state = "waiting";
        this.#discovered.push(step);
        if (step.waitingFor === 0) this.#ready.push(step);
        else if (!(step.subject instanceof Depset)) this.#unasked.push(step);
        path.pop();
      }
    }
    return first;
  }

  /** Steps are discovered after those they wait for, so a backwards pass meets every dependant first. */
  #prioritize(): void {
    for (const step of this.#discovered.reverse()) {
      for (const { priority } of step.dependants) step.priority = Math.max(step.priority, priority);
      if (!(step.subject instanceof Depset)) step.priority++;
    }
    this.#discovered = [];
    this.#ready.sort((left, right) => right.priority - left.priority);
  }

  async #pump(): Promise<void> {
    if (this.#isPumping) return;
    this.#isPumping = true;
    // Lets the caller ask for all its targets first, so that priorities take them all into account.
    await undefined;
    while (this.#ready.length > 0) {
      if (this.#discovered.length > 0) this.#prioritize();
      const batch = this.#ready;
      this.#ready = [];
      for (const step of batch) {
        const { subject, isBlocked, state } = step;
        if (state !== "waiting") continue;
        const outcome = isBlocked ? false : subject instanceof Depset || this.#perform(subject, step);
        if (typeof outcome === "boolean") this.#finish(step, outcome);
        else void outcome.then((succeeded) => this.#finish(step, succeeded));
        if (!(subject instanceof Depset) && this.#slice.isOver) await this.#slice.next();
      }
      // Only now is it known that some action has to run, and that others wait for it.
      if (this.#ready.length === 0) this.#prepareShortcuts();
    }
    this.#isPumping = false;
  }

  #prepareShortcuts(): void {
    const steps = this.#unasked;
    this.#unasked = [];
    for (const step of steps) {
      const action = step.subject as Action;
      const shortcut = step.waitingFor > 0 && this.#shortcutOf(action);
      if (!shortcut) continue;
      const needs = this.#explore(shortcut.needs);
      whenFinished(needs, () => {
        if (needs.state === "failed" || step.waitingFor === 0 || !shortcut.take()) return;
        this.#bypassed.push(this.#explore(action.inputs));
        step.span = needs.span;
        this.#finish(step, true);
      });
    }
  }

  #finish(step: Step, succeeded: boolean): void {
    step.state = succeeded ? "succeeded" : "failed";
    for (const dependant of step.dependants) {
      inherit(step, dependant);
      if (--dependant.waitingFor === 0) this.#ready.push(dependant);
    }
    for (const listener of step.listeners ?? []) listener();
    if (this.#ready.length > 0 && !this.#isPumping) void this.#pump();
  }
}

/** These sets, and every action and set that goes into them. */
export function reachableSteps(roots: readonly Depset<Artifact>[]): Set<Subject> {
  const seen = new Set<Subject>(roots);
  for (const subject of seen) for (const need of prerequisitesOf(subject)) seen.add(need);
  return seen;
}

/** The actions and sets that must be ready before this one is. */
function prerequisitesOf(subject: Subject): Subject[] {
  if (!(subject instanceof Depset)) {
    const candidates = subject.type === "spawn" ? subject.depfile?.candidates : undefined;
    return candidates ? [subject.inputs, candidates] : [subject.inputs];
  }
  const needs: Subject[] = subject.transitive.slice();
  for (const file of subject.direct) {
    const { producer } = file.parent ?? file;
    if (producer) needs.push(producer);
  }
  return needs;
}

function whenFinished(step: Step, listener: () => void): void {
  if (step.state !== "waiting") listener();
  else if (step.listeners) step.listeners.push(listener);
  else step.listeners = [listener];
}

function link(prerequisite: Step, dependant: Step): void {
  if (prerequisite.state === "succeeded" || prerequisite.state === "failed") inherit(prerequisite, dependant);
  else {
    prerequisite.dependants.push(dependant);
    dependant.waitingFor++;
  }
}

function inherit(prerequisite: Step, dependant: Step): void {
  dependant.isBlocked ||= prerequisite.state === "failed";
  dependant.span = longer(dependant.span, prerequisite.span);
}

function cycleError(frames: readonly { readonly step: Step }[]): BuildError {
  const actions = frames.flatMap(({ step: { subject } }) => (subject instanceof Depset ? [] : [subject]));
  const lines = actions.map((action) => `\n  ${action.owner.label}: ${describeAction(action)}`);
  return new BuildError("cycle", `cycle among actions, each of which needs an output of the next:${lines.join("")}`, {
    target: String(actions[0]?.owner.label),
  });
}
