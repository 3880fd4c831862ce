// A parcel locker: three tries at the code, and a door that must be shut again.
import { assign, fromPromise, setup } from "xstate";
import { lookUp, soundAlarm } from "./hardware";

const MOST_TRIES = 3;

export const kiosk = setup({
  types: {} as {
    context: { tries: number };
    events: { type: "TOUCH" } | { type: "ENTER"; code: string } | { type: "SHUT" };
  },
  actors: { checkCode: fromPromise(({ input }) => lookUp(input)) },
  guards: { mayRetry: ({ context }) => context.tries < MOST_TRIES },
  actions: {
    countTry: assign({ tries: ({ context }) => context.tries + 1 }),
    alarm: () => soundAlarm(),
  },
}).createMachine({
  id: "kiosk",
  context: { tries: 0 },
  initial: "idle",
  states: {
    idle: { on: { TOUCH: { target: "asking", actions: assign({ tries: 0 }) } } },
    asking: {
      on: { ENTER: { target: "checking", actions: "countTry" } },
      after: { 30_000: "idle" },
    },
    checking: {
      invoke: {
        src: "checkCode",
        onDone: "open",
        onError: [{ guard: "mayRetry", target: "asking" }, { target: "blocked" }],
      },
    },
    open: { on: { SHUT: "collected" } },
    blocked: { entry: "alarm", type: "final" },
    collected: { type: "final" },
  },
});
