// Tells the debugger of lines and calls, as the recorder meets them.
import type {Traced, TraceRequest} from '../protocol-recording.js';
import type {OpenCall} from '../recorder/open-calls.js';
import {Formula} from './formula.js';
import {catchUp, post} from './outbox.js';
import {
	current, isTopLevel, lineOf, scopeInfo, siteInfo,
} from './recording-state.js';
import {brief, headline, summarize} from './summary.js';
import {
	presentSlots, presentStanding, valueOf, variableNamed,
} from './variables.js';

const deepestIndent = 40;
const mostValues = 10;
const mostRemembered = 10_000;

/** Whether an entry is that of a function which the user wrote. A field's initialiser is none. */
function isFunction(entry: number): boolean {
	return lineOf(entry) > 0 && !isTopLevel(entry) && !siteInfo(entry).name?.endsWith('_initializer>');
}

/** The arguments of the innermost call, as `a=1, b=2`. */
function argumentsText(entry: number): string {
	const standing = presentStanding(entry);
	const parameters = scopeInfo(standing.scope).bindings.filter(({isParameter}) => isParameter);
	const textOf = (name: string): string => brief(valueOf(variableNamed(name, standing, presentSlots)!, presentSlots));
	return parameters.map(({name}) => `${name}=${textOf(name)}`).join(', ');
}

/** One trace, as `trace` or `trace()` asks for it. */
export class Tracer {
	readonly #displays: Array<{id: number; formula: Formula}>;
	/** The sites that the present line has run. */
	readonly #seen = new Set<number>();
	/** How many values each site has had. */
	readonly #told = new Map<number, number>();
	/** The caller of a call that has awaited may be long gone, so its depth is remembered, by its token. */
	readonly #depths = new Map<number, number>();
	#isCallDue = false;
	#token = 0;
	#line = 0;

	constructor(private readonly request: TraceRequest) {
		this.#displays = request.displays.map(display => ({id: display.id, formula: new Formula(display)}));
	}

	tell(kind: Traced[0], site: number, value: unknown): void {
		const call = current.recorder!.log.openCalls();
		if (kind === 'value') {
			this.#tellValue(site, value);
		} else if (kind === 'call') {
			// Its arguments are all logged only by its first moment.
			this.#isCallDue = true;
		} else if (call && kind === 'line') {
			this.#tellCall(call);
			this.#tellLine(site, call.token);
		} else if (call && this.request.calls && isFunction(call.entry)) {
			// A return has no site of its own, and takes that of the last moment.
			this.#post([kind, call.site || call.entry, this.#depthOf(call), summarize(value, 'inspect'), call.entry]);
		}
	}

	#tellCall(call: OpenCall): void {
		const {entry} = call;
		if (this.#isCallDue && this.request.calls && isFunction(entry)) {
			this.#post(['call', entry, this.#depthOf(call), argumentsText(entry), entry]);
		}

		this.#isCallDue = false;
	}

	/** How many of the user's functions are under way around a call, or were as it began. */
	#depthOf(call: OpenCall): number {
		let depth = 0;
		for (let inner = call as OpenCall | undefined; inner && depth < deepestIndent; inner = inner.caller) {
			if (inner !== call && isFunction(inner.entry) && !inner.mayHaveEnded) {
				depth++;
			}

			if (this.#depths.has(inner.token)) {
				depth += this.#depths.get(inner.token)!;
				break;
			}
		}

		if (scopeInfo(siteInfo(call.entry).scope).isResumable) {
			this.#depths.set(call.token, depth);
			this.#depths.delete(this.#depths.size > mostRemembered ? this.#depths.keys().next().value! : 0);
		}

		return depth;
	}

	#tellValue(site: number, value: unknown): void {
		const count = this.#told.get(site) ?? 0;
		if (count <= mostValues) {
			this.#told.set(site, count + 1);
			this.#post(['value', site, 0, count < mostValues ? summarize(value, 'inspect') : '...']);
		}
	}

	#tellLine(site: number, token: number): void {
		const line = lineOf(site);
		// A site that comes again on the same line is the next turn of a loop.
		const isNewLine = line !== this.#line || token !== this.#token || this.#seen.has(site);
		if (this.request.lines && line > 0 && isNewLine) {
			this.#line = line;
			this.#token = token;
			this.#seen.clear();
			this.#post(['line', site, 0, JSON.stringify(this.#displaysAt(site))]);
		}

		this.#seen.add(site);
	}

	/** The text of each display. One whose variables are not in scope is left out. */
	#displaysAt(site: number): Array<[id: number, text: string]> {
		return this.#displays.flatMap(({id, formula}): Array<[number, string]> => {
			try {
				return [[id, summarize(formula.valueAt(presentStanding(site)), 'inspect')]];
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
