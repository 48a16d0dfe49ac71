// Tells the debugger of lines and calls, as the recorder meets them.
import type {
	FrameReference, ScopeRecord, Traced, TraceRequest,
} from '../protocol-recording.js';
import {Formula} from './formula.js';
import {catchUp, post} from './outbox.js';
import {
	callerOf, current, frameOf, functionSiteOf, scopes, sites, slotNow,
} from './recording-state.js';
import {brief, headline, summarize} from './summary.js';

const deepestIndent = 40;
const mostValues = 10;

/** The caller of a call that has awaited may be long gone, so a record's depth is remembered. */
const depths = new WeakMap<ScopeRecord, number>();

/** Whether the site is in a function that the user wrote. */
function isFunction(site: number): boolean {
	const info = sites[site];
	return info !== undefined && info.line > 0 && scopes[info.scope]?.kind !== 'top';
}

/** The arguments of a call, as `a=1, b=2`. */
function argumentsText(frame: FrameReference, functionSite: number): string {
	const {bindings} = scopes[sites[functionSite]!.scope]!;
	const parameters = bindings.filter(({isParameter}) => isParameter);
	return parameters.map(({name, slot}) => `${name}=${brief(slotNow(frame, slot))}`).join(', ');
}

/** How many of the user's functions are under way around the frame. */
function depthOf(frame: FrameReference): number {
	let depth = 0;
	let inner = frame as FrameReference | undefined;
	for (; inner && depth < deepestIndent; inner = callerOf(inner)) {
		if (inner !== frame && isFunction(functionSiteOf(inner))) {
			depth++;
		}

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

/** One trace, as `trace` or `trace()` asks for it. */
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
			this.#tellCall(kind, site, frame, value);
		}
	}

	#tellCall(kind: 'call' | 'return', site: number, frame: FrameReference, value: unknown): void {
		const functionSite = functionSiteOf(frame);
		if (kind === 'call') {
			this.#post([kind, site, depthOf(frame), argumentsText(frame, functionSite), functionSite]);
			return;
		}

		// A return has no site of its own, and takes that of the last moment.
		const {siteAt, state} = current.recorder!;
		const lastSite = siteAt(state.moments - 1) || functionSite;
		this.#post([kind, lastSite, depthOf(frame), summarize(value, 'inspect'), functionSite]);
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
		// A site that comes again on the same line is the next turn of a loop.
		const isNewLine = line !== this.#line || frame !== this.#frame || this.#seen.has(site);
		if (this.request.lines && line > 0 && isNewLine) {
			this.#line = line;
			this.#frame = frame;
			this.#seen.clear();
			this.#post(['line', site, 0, JSON.stringify(this.#displaysAt(scope, record))]);
		}

		this.#seen.add(site);
	}

	/** The text of each display. One whose variables are not in scope is left out. */
	#displaysAt(scope: number, record: FrameReference): Array<[id: number, text: string]> {
		return this.#displays.flatMap(({id, formula}): Array<[number, string]> => {
			try {
				return [[id, summarize(formula.valueAt(scope, record), 'inspect')]];
			} catch (error) {
				return error instanceof ReferenceError ? [] : [[id, `<${headline(error)}>`]];
			}
		});
	}

	#post(traced: Traced): void {
		if (post(traced)) {
			catchUp();
		}
	}
}
