// The plain data that a session gives its front ends, and pure functions on it. api.ts has what they can ask for.
export * from './model/breakpoints.js';
export type * from './model/events.js';
export * from './model/places.js';
export * from './model/preferences.js';
export type * from './model/profile.js';
export * from './model/stops.js';
export * from './model/values.js';
