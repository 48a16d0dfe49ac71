import type {InspectorClient} from '../../../inspector/client.js';
import type {Script} from '../../../sources/script.js';
import {spanOf} from '../frames.js';
import {
	pointKey, type CallFrame, type Pause, type Point,
} from '../pause.js';
import type {Gear, Move} from './motion.js';
import {Traps} from './traps.js';

/** Where a caller of the user's own will go on: on the stack, or at an `await`. */
type Caller = {script: Script; offset: number};

/** The places nearest to a call are enough: a module's top level may have thousands. */
const reach = 100;

/** V8 does not step into a generator that one of its built-ins runs, as for these. Node 26 runs `for...of` by one too. */
const iteration = /\.\.\.|\bfor\s*\([^;]*?\bof\b|\]\s*=[^=]|\bnew (?:Weak)?(?:Set|Map)\b|\byield\s*\*|\bfromEntries\b|\bPromise\./v;
/** To look for generators in a script longer than this would hold up the step. */
const largeScript = 500_000;

const cleanUp = /\bfinally\b|\bfor\s*(?:await\s*)?\([^;]*?\bof\b/v;

/**
Traps in the callers, for the moves on which V8 would lose the step and let the program run away: a return that passes
through clean-up code, a `yield`, and a throw that passes a step out or leaves an async function.
*/
export class CallerTraps {
	readonly #traps: Traps;
	readonly #covered = new Set<string>();
	#awaiters: Promise<Caller[]> | undefined;

	constructor(client: InspectorClient, private readonly gear: Gear) {
		this.#traps = new Traps(client);
	}

	caught(hits: string[]): boolean {
		return this.#traps.caught(hits);
	}

	async cover(pause: Pause, move: Move): Promise<void> {
		if (move.method === 'resume' && !move.toCaller) {
			return;
		}

		const {top} = pause;
		const script = pause.scriptOf(top);
		const span = this.gear.scripts.isOwn(script) ? spanOf(script, top) : undefined;
		const onStack = pause.frames.slice(1, reach).filter(frame => this.gear.isHome(frame)).map(frame => ({script: pause.scriptOf(frame), offset: pause.scriptOf(frame).offsetOf(frame.location)}));
		const callers = [...onStack, ...await this.#awaitersOf(pause)];
		if (!top.returnValue && (move.method === 'stepOut' || span?.async === true || callers.length > onStack.length)) {
			await this.#set(callers.flatMap(({script, offset}) => script.outline.handlersAt(offset).map(({at}) => script.pointAt(at))));
		}

		const isRisky = move.toCaller ?? (span?.generator === true || (!move.watched && await this.#mayLeaveUnseen(pause, move)));
		// A generator that delegates has no place to stop between a `yield` of the inner one and its own caller.
		const last = callers.findIndex(({script, offset}) => script.outline.blindSpotsAt(offset).length === 0 && !script.outline.functionAt(offset)?.generator);
		if (isRisky) {
			await Promise.all(callers.slice(0, last === -1 ? reach : last + 1).map(async caller => this.#coverCaller(caller)));
		}

		// Across an `await`, the traps would catch whichever generator runs meanwhile.
		if (move.method === 'stepInto' && !pause.mayAwait(top)) {
			await this.#coverGenerators(pause);
		}

		if (this.#leavesForUnknown(pause, isRisky && last === -1, callers)) {
			await this.gear.net.raise([]);
		}
	}

	async clear(): Promise<void> {
		this.#covered.clear();
		this.#awaiters = undefined;
		await this.#traps.clear();
	}

	/** With no caller to trap, what runs next is some callback: a `catch` on a promise, or anything. */
	#leavesForUnknown(pause: Pause, isUnguarded: boolean, callers: Caller[]): boolean {
		const {top} = pause;
		const script = pause.scriptOf(top);
		if (pause.isException && this.gear.isHome(top)) {
			return ![{script, offset: script.offsetOf(top.location)}, ...callers].some(({script, offset}) => script.outline.handlersAt(offset).length > 0);
		}

		return isUnguarded && pause.blindSpotOf(top)?.kind !== 'head' && !spanOf(script, top)?.generator && !pause.mayAwait(top);
	}

	async #awaitersOf(pause: Pause): Promise<Caller[]> {
		const {scripts, helper, isHome} = this.gear;
		const outermost = pause.frames.findLast(frame => isHome(frame));
		if (!outermost || !spanOf(pause.scriptOf(outermost), outermost)?.async) {
			return [];
		}

		this.#awaiters ??= helper.call('awaiters').then(async sites => {
			const found = await Promise.all(sites.map(async ({url, line, column}) => {
				const script = scripts.all().findLast(candidate => scripts.isOwn(candidate) && candidate.file === scripts.sources.fileOf(url));
				await (script && scripts.load(script));
				return script ? [{script, offset: script.offsetOf({lineNumber: line - 1, columnNumber: column - 1})}] : [];
			}));
			return found.flat();
		});
		return this.#awaiters;
	}

	async #mayLeaveUnseen(pause: Pause, {method}: Move): Promise<boolean> {
		const [top, caller] = pause.frames as [CallFrame, CallFrame?];
		const script = pause.scriptOf(top);
		if ((method === 'stepOut' || top.returnValue) && caller && pause.blindSpotOf(caller)) {
			return true;
		}

		if (top.returnValue) {
			return false;
		}

		if (method !== 'stepOut' && this.gear.scripts.isOwn(script)) {
			return pause.blindSpotOf(top) !== undefined;
		}

		await this.gear.scripts.loadText(script);
		const {startLocation, endLocation} = top.scopeChain.find(({type}) => type === 'local') ?? {};
		return Boolean(startLocation && endLocation && cleanUp.test(script.textAt(startLocation, script.offsetOf(endLocation) - script.offsetOf(startLocation))));
	}

	async #coverGenerators({top}: Pause): Promise<void> {
		const {scripts, isHome} = this.gear;
		if (!isHome(top) || !iteration.test(scripts.get(top.location.scriptId).textNear(top.location, 200)) || !this.#isNew('generators')) {
			return;
		}

		const own = scripts.all().filter(script => scripts.isOwn(script) && (script.info.length ?? 0) < largeScript);
		await Promise.all(own.map(async script => scripts.load(script)));
		const waysOf = (script: Script): Point[] => [...script.outline.ways()].filter(way => script.outline.functionAt(way)?.generator).map(way => script.pointAt(way));
		await this.#set(own.filter(({text}) => text?.text.includes('yield')).flatMap(script => waysOf(script)).filter(point => scripts.ownershipAt(point) === 'own').slice(0, 3 * reach));
	}

	async #coverCaller({script, offset}: Caller): Promise<void> {
		const start = script.pointAt(script.outline.functionAt(offset)?.body ?? script.beginning ?? offset);
		if (this.#isNew(`function ${pointKey(start)}`)) {
			const places = await this.#traps.placesFrom(start);
			const here = places.findLastIndex(place => script.offsetOf(place) <= offset);
			await this.#set(places.slice(Math.max(0, here - reach), here + reach));
		}
	}

	async #set(points: Point[]): Promise<void> {
		await this.#traps.set(points.filter(point => this.#isNew(pointKey(point))));
	}

	#isNew(key: string): boolean {
		return this.#covered.size < this.#covered.add(key).size;
	}
}
