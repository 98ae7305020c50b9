import { signal, transaction } from "@tendril/core";
import {
  accessor,
  assign,
  bind,
  field,
  lens,
  linked,
  model,
  property,
  snapshot,
} from "@tendril/property";
import { abandoned, FAULT, injectFaults } from "./injection.js";

const rulesOf = (spy) => ({
  coerce: spy(Math.round),
  validate: spy((value) => value >= 0),
  equals: spy((a, b) => a === b),
});

const writesTo = (target) => [
  () => target.set(1),
  () => target.set(1),
  () => abandoned(() => [target.set(2), target.get()]),
  () => transaction(() => target.set(3)),
  () => target.update(() => 4),
];

injectFaults("a property's coerce, validate, equals and clock", (spy) => {
  const value = property({ ...rulesOf(spy), initial: 0, clock: spy(() => 1) });
  return {
    steps: [...writesTo(value), () => value.trySet(5.2), () => value.reset()],
    read: () => [value.isSet, value.getOr(() => "none"), value.updatedAt],
    write: () => value.set(9),
  };
});

injectFaults("a property's schema", (spy) => {
  const schema = {
    "~standard": { version: 1, vendor: "test", validate: spy((value) => ({ value })) },
  };
  const value = property({ initial: 0, validate: schema });
  return { steps: writesTo(value), read: () => value.get(), write: () => value.set(9) };
});

injectFaults("a property's default", (spy) => {
  const parent = signal(0);
  const value = property({ default: spy(() => parent.get() + 1) });
  return {
    steps: [...writesTo(parent), () => value.set(7), () => value.reset(), () => parent.set(5)],
    read: () => value.get(),
    write: () => value.set(9),
    mend: () => parent.set(6),
  };
});

injectFaults("a model's rules", (spy) => {
  const rules = { ...rulesOf(spy), default: () => 0 };
  class Box extends model({ width: field(rules), height: field(rules), depth: field(rules) }) {}
  const box = new Box({ width: 1 });
  return {
    steps: [
      () => {
        box.width = 2;
      },
      () => assign(box, { width: 3, height: 4 }),
      () => abandoned(() => assign(box, { height: 5 })),
      () => new Box({ width: 6, height: 7 }),
    ],
    read: () => snapshot(box),
    write: () => assign(box, { depth: 9 }),
  };
});

injectFaults("an accessor's set, under a lens", (spy) => {
  let backend = { part: 0 };
  const store = (value) => {
    backend = value;
  };
  const part = lens(accessor({ get: () => backend, set: spy(store) }), "part");
  return {
    steps: [1, 2, 2].map((value) => () => part.set(value)),
    read: () => part.get(),
    write: () => part.set(9),
  };
});

injectFaults("an accessor's get", (spy) => {
  const backend = signal(0);
  const value = accessor({ get: spy(() => backend.get()), set: (next) => backend.set(next) });
  return {
    steps: writesTo(backend),
    read: () => value.get(),
    write: () => value.set(9),
    mend: () => backend.set(6),
  };
});

injectFaults("the computation of linked", (spy) => {
  const source = signal(0);
  const other = signal(0);
  const value = linked(spy(() => source.get() + other.get()));
  return {
    steps: [...writesTo(source), () => value.set(7), () => source.set(5)],
    read: () => value.get(),
    write: () => other.set(100),
    mend: () => source.set(6),
  };
});

injectFaults("the conversions of bind", (spy) => {
  const [number, text] = [signal(0), signal("")];
  let hasFailed = false;
  const converting = (convert) => (value) => {
    hasFailed = true;
    const result = spy(convert)(value);
    hasFailed = false;
    return result;
  };
  bind(number, text, { to: converting(String), from: converting(Number) });
  return {
    steps: [...writesTo(number), () => text.set("5"), () => text.set("6")],
    // After a conversion has thrown, the side that it was for keeps its value.
    read() {
      const both = [number.get(), text.get()];
      if (hasFailed && `${both[0]}` !== both[1]) throw FAULT;
      return both;
    },
    write: () => number.set(9),
    mend: () => number.set(7),
    writesStand: true,
  };
});
