// Tells the debugger of lines and calls, as the recorder meets them.
import {
	field, type ScopeRecord, type Traced, type TraceRequest,
} from '../protocol-recording.js';
import {catchUp, post} from './outbox.js';
import {headline} from './remains.js';
import {frameOf, scopes, sites} from './recording-state.js';
import {brief, summarize} from './summary.js';
import {Formula} from './watches.js';

const deepestIndent = 40;

function depthOf(frame: ScopeRecord): number {
	let depth = 0;
	for (let caller = frameOf(frame[field.caller] as ScopeRecord); caller && depth < deepestIndent; caller = frameOf(caller[field.caller] as ScopeRecord)) {
		depth += Number(scopes[sites[caller[field.site] as number]!.scope]!.kind !== 'top' && sites[caller[field.site] as number]!.line > 0);
	}

	return depth;
}

export class Tracer {
	readonly #displays: Array<{id: number; formula: Formula}>;
	readonly #lastSites = new WeakMap<ScopeRecord, number>();
	/** The sites that the present line has run. */
	readonly #seen = new Set<number>();
	#frame: ScopeRecord | undefined;
	#line = 0;

	constructor(private readonly request: TraceRequest) {
		this.#displays = request.displays.map(display => ({id: display.id, formula: new Formula(display)}));
	}

	tell(kind: Traced[0], site: number, record: ScopeRecord, value: unknown): void {
		const frame = frameOf(record)!;
		const functionSite = frame[field.site] as number;
		const {kind: scopeKind, bindings} = scopes[sites[functionSite]!.scope]!;
		if (kind === 'line') {
			this.#lastSites.set(frame, site);
			this.#tellLine(site, record, frame);
		} else if (this.request.calls && scopeKind !== 'top' && sites[functionSite]!.line > 0) {
			const list = bindings.filter(({isParameter}) => isParameter).map(({name, slot}) => `${name}=${brief(frame[slot])}`);
			this.#post([kind, kind === 'call' ? site : this.#lastSites.get(frame) ?? functionSite, depthOf(frame), kind === 'call' ? list.join(', ') : summarize(value, 'inspect'), functionSite]);
		}
	}

	#tellLine(site: number, record: ScopeRecord, frame: ScopeRecord): void {
		const {line, scope} = sites[site]!;
		if (this.request.lines && line > 0 && (line !== this.#line || frame !== this.#frame || this.#seen.has(site))) {
			[this.#line, this.#frame] = [line, frame];
			this.#seen.clear();
			const shown = this.#displays.flatMap(({id, formula}) => {
				try {
					return [[id, summarize(formula.valueWith(formula.variablesAt(scope, record)), 'inspect')]];
				} catch (error) {
					return error instanceof ReferenceError ? [] : [[id, `<${headline(error)}>`]];
				}
			});
			this.#post(['line', site, 0, JSON.stringify(shown)]);
		}

		this.#seen.add(site);
	}

	#post(traced: Traced): void {
		if (post(traced)) {
			catchUp();
		}
	}
}
