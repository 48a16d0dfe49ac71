import type {InspectorClient} from '../../inspector/client.js';
import {contains} from '../../sources/outline.js';
import {
	functionKey, pointKey, type CallFrame, type Pause,
} from '../pause.js';
import type {Gear, Move} from './motion.js';
import {Traps} from './traps.js';

/** The places nearest to a call are enough: a module's top level may have thousands. */
const reach = 100;

const cleanUp = /\bfinally\b|\bfor\s*(?:await\s*)?\([^;]*?\bof\b/v;

/**
Traps in the caller, for the moves on which V8 would lose the step and let the program run away:
a return that passes through clean-up code, a throw during a step out, and a `yield` whose generator is never resumed.
*/
export class Guard {
	readonly #traps: Traps;
	readonly #covered = new Set<string>();

	constructor(client: InspectorClient, private readonly gear: Gear) {
		this.#traps = new Traps(client);
	}

	caught(hits: string[]): boolean {
		return this.#traps.caught(hits);
	}

	async cover(pause: Pause, move: Move): Promise<void> {
		if (move.method === 'stepOut' && !pause.top.returnValue) {
			await this.#coverHandlers(pause);
		}

		if (move.method === 'resume' || move.watched === true || !await this.#isRisky(pause, move)) {
			return;
		}

		const callers = pause.frames.slice(1).filter(frame => this.gear.isHome(frame));
		const last = callers.findIndex(frame => !pause.blindSpotOf(frame));
		await Promise.all(callers.slice(0, last === -1 ? reach : last + 1).map(async frame => this.#coverFrame(pause, frame)));
		if (last === -1 && pause.blindSpotOf(pause.top)?.kind !== 'head' && !/\b(?:await|yield)\b/v.test(pause.scriptOf(pause.top).lineAt(pause.top.location))) {
			await this.gear.net.raise([]);
		}
	}

	async clear(): Promise<void> {
		this.#covered.clear();
		await this.#traps.clear();
	}

	async #isRisky(pause: Pause, {method}: Move): Promise<boolean> {
		const [top, caller] = pause.frames as [CallFrame, CallFrame?];
		const script = pause.scriptOf(top);
		if ((method === 'stepOut' || top.returnValue) && caller && pause.blindSpotOf(caller)) {
			return true;
		}

		if (top.returnValue) {
			return false;
		}

		if (method !== 'stepOut' && this.gear.scripts.isOwn(script)) {
			return pause.blindSpotOf(top) !== undefined || /\byield\b/v.test(script.lineAt(top.location));
		}

		await this.gear.scripts.loadText(script);
		const {startLocation, endLocation} = top.scopeChain.find(({type}) => type === 'local') ?? {};
		return Boolean(startLocation && endLocation && cleanUp.test(script.textAt(startLocation, script.offsetOf(endLocation) - script.offsetOf(startLocation))));
	}

	async #coverHandlers(pause: Pause): Promise<void> {
		const points = pause.frames.slice(1, reach).filter(frame => this.gear.isHome(frame)).flatMap(frame => {
			const script = pause.scriptOf(frame);
			const handlers = this.gear.scripts.isOwn(script) ? script.outline.handlers : [];
			return handlers.filter(handler => contains(handler, script.offsetOf(frame.location))).map(({at}) => script.pointAt(at));
		});
		await this.#traps.set(points.filter(point => !this.#covered.has(pointKey(point)) && this.#covered.add(pointKey(point))));
	}

	async #coverFrame(pause: Pause, frame: CallFrame): Promise<void> {
		if (this.#covered.has(functionKey(frame))) {
			return;
		}

		this.#covered.add(functionKey(frame));
		const script = pause.scriptOf(frame);
		// From its very start, V8 would list a function that is declared first in the script.
		const isMain = pause.isTopLevel(frame);
		const places = await this.#traps.placesFrom(isMain ? script.pointAt(script.beginning ?? 0) : frame.functionLocation ?? frame.location);
		const here = places.findLastIndex(place => script.offsetOf(place) <= script.offsetOf(frame.location));
		await this.#traps.set(places.slice(Math.max(0, here - reach), here + reach));
	}
}
