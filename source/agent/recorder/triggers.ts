import {mostSites} from '../protocol-sites.js';

/** Stands for the key of a write that changes an object in many places, as a mutator does. */
export const anyKey = Symbol.for('tdbg.anyKey');

/** The writes that may change a watched value. */
export class Triggers {
	isOn = false;
	/** Whether any write may. */
	all = false;
	/** Whether a watched value depends on an object, which unrecorded code may write to. */
	readsObjects = false;
	/** 1 for each site that writes a variable of a watched name. */
	readonly sites = new Uint8Array(mostSites);
	/** Any write to a property with one of these keys. */
	keys: unknown[] = [];
	/** Any write to one of these objects. */
	targets: unknown[] = [];
	/** Any call of a mutator on one of these objects. */
	holders: unknown[] = [];

	has(target: unknown, key: unknown): boolean {
		const isNamed = key === anyKey ? this.holders.includes(target) : this.keys.includes(key);
		return this.all || isNamed || this.targets.includes(target);
	}
}
