// Checks the types of a configuration's fields, since users write them by hand.
import {UserError} from '../support/errors.js';
import type {Configuration} from './protocol.js';

/** The name of each type is also what a message calls it. */
const typeTests = {
	'a string': (value: unknown) => typeof value === 'string',
	'true or false': (value: unknown) => typeof value === 'boolean',
	'a number': (value: unknown) => /^\d+$/v.test(String(value)),
	'a list of strings': (value: unknown) => Array.isArray(value) && value.every(item => typeof item === 'string'),
	'an object': (value: unknown) => typeof value === 'object' && !Array.isArray(value),
};

type FieldType = keyof typeof typeTests;

export type FieldTypes<Fields> = Record<keyof Fields & string, FieldType>;

/** Those of the fields named in `types` that are set. Throws at the first that has another type. */
export function readFields<Fields>(configuration: Configuration, types: FieldTypes<Fields>): Fields {
	const fields: Configuration = {};
	for (const [name, type] of Object.entries<FieldType>(types)) {
		const value = configuration[name];
		if (value === undefined || value === null) {
			continue;
		}

		if (!typeTests[type](value)) {
			throw new UserError(`"${name}" must be ${type}, not ${JSON.stringify(value)}.`);
		}

		fields[name] = value;
	}

	return fields as Fields;
}
