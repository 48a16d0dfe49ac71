// How the debugger asks the helper for the variables of compiled code, by the names that the user wrote.
import type {TreeRequest} from './protocol-values.js';

/**
One of the objects that the helper is given, by its position, or the property of it that has this `key`.
If it `isValue`, the debugger has computed the variable's value, and nothing more is to be read from it.
*/
type Place = {scope: number; key?: string; isValue?: boolean};

/** Where one variable's value is. */
export type Lookup = {
	name: string;
	/** Where to look, in order. */
	places: Place[];
	/** The property of what is found there that holds the value. */
	member?: string;
	/** Whether what is found there is a function, which must be run for the value. */
	isComputed?: boolean;
	/** What to show if no place has it. Without this, it is left out. */
	otherwise?: 'uninitialized' | 'unavailable';
};

export type Unready = {
	/** Those of the `uninitialized` names that have no value, whichever one V8 shows. */
	unready?: string[];
};

/** Each group gives one reply. If it `isBrief`, each value has its shortest text. */
export type LookupRequest = TreeRequest & {groups: Lookup[][]; isBrief?: boolean};
