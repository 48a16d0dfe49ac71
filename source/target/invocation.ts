import type {AddedFlags, Start} from '../agent/injection.js';

/** A command that tdbg is to start, with the flags that the user wants for each Node process in it. */
export type Invocation = Start & {addedFlags?: AddedFlags};
