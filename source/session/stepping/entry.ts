import type {Script} from '../../sources/script.js';
import type {StopReason} from '../model.js';
import type {Pause} from '../pause.js';
import {
	resume, type Arrival, type Cause, type Gear, type Motion, type Move,
} from './motion.js';

const headPlaces = 30;

/** Runs to the first statement of the main script. */
export class EntryMotion implements Motion {
	#isTrapSet = false;

	/** With a `reason` other than `entry`, it goes on from the stop that stands before an ES module's imports. */
	constructor(private readonly gear: Gear, private readonly file: string, private readonly reason: StopReason = {kind: 'entry'}) {}

	async advance(pause: Pause, cause: Cause): Promise<Move | Arrival> {
		const {scripts, traps} = this.gear;
		if (this.#isTrapSet) {
			return traps.caught(pause.hits) ? {reason: this.reason} : resume;
		}

		const main = cause === 'held' || cause === 'start' ? scripts.all().findLast(script => script.file === this.file) : undefined;
		return main ? this.#approach(main) : resume;
	}

	async #approach(main: Script): Promise<Move | Arrival> {
		const {scripts, holds, traps, net} = this.gear;
		await Promise.all([scripts.load(main), net.lift(), holds.want('mapped')]);

		// Imports run before the first statement. If some are the user's own, breakpoints in them must not come too late.
		const {outline: {imports}, beginning} = main;
		const places = beginning === undefined ? [] : await traps.placesFrom(main.pointAt(beginning));
		const first = places.find(place => scripts.ownershipAt(place) === 'own') ?? places.at(-1);
		if (this.reason.kind === 'entry' && (!first || imports.some(({specifier}) => /^(?:[.\/#~]|@\/|file:)/v.test(specifier)))) {
			const frame = {
				name: '<main>', location: main.locate(main.pointAt(imports[0]?.at ?? 0)), library: false, async: false,
			};
			return {reason: this.reason, activations: [{frame, scopes: []}]};
		}

		// In the head of a loop, the place that runs first is not the first in the text.
		const isLoop = beginning !== undefined && /^for\b/v.test(main.textAt(main.pointAt(beginning), 4));
		const more = isLoop ? places.filter(place => place !== first && scripts.ownershipAt(place) === 'own').slice(0, headPlaces) : [];
		await traps.set(first ? [first, ...more] : []);
		this.#isTrapSet = true;
		return resume;
	}
}
