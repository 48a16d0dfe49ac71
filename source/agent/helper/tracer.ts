// Tells the debugger of lines and calls, as the recorder meets them.
import type {
	FrameReference, ScopeRecord, Traced, TraceRequest,
} from '../protocol-recording.js';
import {catchUp, post} from './outbox.js';
import {headline} from './remains.js';
import {
	callerOf, current, frameOf, functionSiteOf, scopes, sites, slotNow,
} from './recording-state.js';
import {brief, summarize} from './summary.js';
import {Formula} from './watches.js';

const deepestIndent = 40;
const mostValues = 10;

/** The caller of a call that has awaited may be long gone, so a record's depth is remembered. */
const depths = new WeakMap<ScopeRecord, number>();

const isFunction = (site: number): boolean => scopes[sites[site]?.scope ?? -1]?.kind !== 'top' && (sites[site]?.line ?? 0) > 0;

function depthOf(frame: FrameReference): number {
	let depth = 0;
	for (let inner = frame as FrameReference | undefined; inner && depth < deepestIndent; inner = callerOf(inner)) {
		depth += Number(inner !== frame && isFunction(functionSiteOf(inner)));
		if (typeof inner === 'object' && depths.has(inner)) {
			depth += depths.get(inner)!;
			break;
		}
	}

	if (typeof frame === 'object') {
		depths.set(frame, depth);
	}

	return depth;
}

export class Tracer {
	readonly #displays: Array<{id: number; formula: Formula}>;
	/** The sites that the present line has run. */
	readonly #seen = new Set<number>();
	/** How many values each site has had. */
	readonly #told = new Map<number, number>();
	#frame: FrameReference | undefined;
	#line = 0;

	constructor(private readonly request: TraceRequest) {
		this.#displays = request.displays.map(display => ({id: display.id, formula: new Formula(display)}));
	}

	tell(kind: Traced[0], site: number, record: FrameReference, value: unknown): void {
		const frame = frameOf(record)!;
		const functionSite = functionSiteOf(frame);
		if (kind === 'line') {
			this.#tellLine(site, record, frame);
		} else if (kind === 'value') {
			this.#tellValue(site, value);
		} else if (this.request.calls && isFunction(functionSite)) {
			const {bindings} = scopes[sites[functionSite]!.scope]!;
			const {siteAt, state} = current.recorder!;
			const list = bindings.filter(({isParameter}) => isParameter).map(({name, slot}) => `${name}=${brief(slotNow(frame, slot))}`);
			this.#post([kind, kind === 'call' ? site : siteAt(state.moments - 1) || functionSite, depthOf(frame), kind === 'call' ? list.join(', ') : summarize(value, 'inspect'), functionSite]);
		}
	}

	#tellValue(site: number, value: unknown): void {
		const count = this.#told.get(site) ?? 0;
		if (count <= mostValues) {
			this.#told.set(site, count + 1);
			this.#post(['value', site, 0, count < mostValues ? summarize(value, 'inspect') : '...']);
		}
	}

	#tellLine(site: number, record: FrameReference, frame: FrameReference): void {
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
