// Node keeps the state of `process`, and no probe sees it change. So only a few of its members have a past.
import {ownValue, programGlobal, type Reference} from '../reflect.js';
import {refuse} from './guards.js';

const fixedFacts = ['arch', 'argv0', 'execPath', 'pid', 'platform', 'release', 'version', 'versions'];

export const isProcess = (value: unknown): boolean => value === programGlobal().process;

/** The members whose contents have a past as any object's do. The recorder takes a snapshot of them as it starts. */
export function trackedPartsOfProcess(): Record<'argv' | 'env', unknown> {
	const original = programGlobal().process as Reference;
	return {argv: ownValue(original, 'argv'), env: ownValue(original, 'env')};
}

/** A stand-in for `process`, in which every other member is not recorded. */
export function processCopy(original: Reference, copyOf: (value: unknown) => unknown): Reference {
	const facts = fixedFacts.map(name => [name, ownValue(original, name)] as const);
	const parts = Object.entries(trackedPartsOfProcess()).map(([name, value]) => [name, copyOf(value)] as const);
	const known = Object.fromEntries([...facts, ...parts]) as Record<PropertyKey, unknown>;
	return new Proxy(known, {
		get: (_, key) => Object.hasOwn(known, key) ? known[key] : refuse(),
		has: (_, key) => Object.hasOwn(known, key) || refuse(),
		ownKeys: refuse,
	});
}
