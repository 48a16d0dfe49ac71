import type {types} from 'node:util';
import type {ScopeRecord} from '../protocol-sites.js';
import type {Reference} from './markers.js';

/** What the recorder asks of the helper. The recorder's bundle itself loads no module. */
export type Hooks = {
	types: typeof types;
	bufferPrototype: Reference;
	/** The bytes in the heap and outside it, but for small objects that are still young. */
	oldBytes: () => number;
	/** Is called when the recording first drops history to stay within its memory. */
	onMemoryPressure: () => void;
	/** The internal slots of a proxy or a bound function. Slow. */
	slotsOf: (object: Reference) => Map<string, unknown>;
	/** Takes the names of the recording's variables out of an error's message and stack. */
	mendError: (error: unknown) => void;
	/** Is called at each moment, while a watchpoint is due or a trace is on. */
	onMoment: (kind: 'line' | 'call' | 'return' | 'value', site: number, value?: unknown) => void;
	/** Is called for each call that an expression makes while it is audited. */
	onAuditedCall: (site: number, parent: ScopeRecord | undefined, receiver: unknown) => void;
};
