// A route is the list of keys and indexes that leads to a value in the model's document.

export const isWithin = (route, outer) => Boolean(route) && outer.every((step, index) => route[index] === step);
export const isSame = (one, other) => isWithin(one, other) && one.length === other.length;
export const isRecord = (value) => value !== null && typeof value === "object" && !Array.isArray(value);

/** The route of the definition, event or experiment that holds `route`; empty for the file's own keys. */
export function topOf(route) {
  if (route[0] === "experiment") return route.slice(0, 1);
  return ["atomic", "cells", "coupled", "events", "imported"].includes(route[0]) && route.length > 1
    ? route.slice(0, 2)
    : [];
}

export function valueAt(data, route) {
  const holds = (value, step) => value !== null && typeof value === "object" && Object.hasOwn(value, step);
  return route.reduce((value, step) => (holds(value, step) ? value[step] : undefined), data);
}

export function schemaAt(schema, route) {
  const inner = (outer, step) =>
    typeof step === "number" ? outer.items : valueAt(outer, ["properties", step]) || outer.additionalProperties;
  return route.reduce((outer, step) => inner(outer, step) || {}, schema);
}
