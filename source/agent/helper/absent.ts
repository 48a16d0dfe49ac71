/** Stands in for a value that is not there to read. */
export class Absent {
	static is(value: unknown): value is Absent {
		return typeof value === 'object' && value !== null && #brand in value;
	}

	readonly #brand = Symbol('absent');

	constructor(readonly kind: 'getter' | 'unavailable', readonly text: string) {}
}

export const uninitialized = new Absent('unavailable', '<uninitialized>');

/** A past value that the recording cannot vouch for. An expression that needs one throws this. */
export const notRecorded = new Absent('unavailable', '(not recorded)');
