// The values that stand in the log for something other than a value of the program's. They are registered symbols,
// since the probes, the recorder and the helper each have a copy of this file.

/** A property or an entry that is not there. */
export const absent = Symbol.for('tdbg.absent');
/** A value that was written where no probe could see it, or an argument that a busy program's log does not keep. */
export const unknown = Symbol.for('tdbg.unknown');
/** A property that has a getter or a setter. */
export const accessor = Symbol.for('tdbg.accessor');
/** In place of an old value: this write is not to be logged, or is logged by other means. */
export const skipped = Symbol.for('tdbg.skipped');
/** A variable whose declaration has not run. */
export const unset = Symbol.for('tdbg.unset');

/** The keys under which a Date's time, and an object's prototype, count as properties. */
export const timeKey = Symbol.for('tdbg.time');
export const prototypeKey = Symbol.for('tdbg.prototype');

// eslint-disable-next-line @typescript-eslint/no-restricted-types -- any non-primitive, functions included
export type Reference = object;

export function isReference(value: unknown): value is Reference {
	return (typeof value === 'object' && value !== null) || typeof value === 'function';
}
