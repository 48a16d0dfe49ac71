import type {Location, Script} from '../../../sources/script.js';
import {onStack, placeOnly} from '../activation.js';
import {alignmentOf} from '../compiled-stops.js';
import type {StopReason} from '../../model.js';
import type {Pause} from '../pause.js';
import {firstStatementIn, modulesOf, type Modules} from './compiled-entry.js';
import {RunToUserCode} from './run-to-user-code.js';
import {
	resume, type Arrival, type Cause, type Gear, type Motion, type Move,
} from './motion.js';

const headPlaces = 30;
const ownSpecifier = /^(?:[.\/#~]|@\/|file:)/v;

/** Runs to the first statement of the main script. */
export class EntryMotion implements Motion {
	#isTrapSet = false;
	/** Takes over in a bundle whose modules are scripts of their own. */
	#homing: Motion | undefined;
	/** In compiled code: the user's files by the function around them, until that begins to run. */
	#modules: Modules | undefined;
	/** Where the entry is shown for a compiled file that imports others of the user's, or has no statement. */
	#fileStart: Location | undefined;

	/** With a `reason` other than `entry`, it goes on from the stop that stands before an ES module's imports. */
	constructor(private readonly gear: Gear, private readonly file: string, private readonly reason: StopReason = {kind: 'entry'}) {}

	async advance(pause: Pause, cause: Cause): Promise<Move | Arrival> {
		const {scripts, traps} = this.gear;
		if (this.#homing) {
			return this.#homing.advance(pause, cause);
		}

		if (this.#isTrapSet) {
			if (!traps.caught(pause.hits)) {
				return resume;
			}

			return this.#modules ? this.#enterModule(pause, this.#modules) : {reason: this.reason};
		}

		const main = cause === 'loaded' || cause === 'start' ? scripts.all().findLast(script => script.file === this.file) : undefined;
		return main ? this.#approach(main) : resume;
	}

	async #approach(main: Script): Promise<Move | Arrival> {
		const {scripts, loadPauses, traps, net} = this.gear;
		await Promise.all([scripts.load(main), net.lift(), loadPauses.setScope('mapped')]);
		if (scripts.evalBundles.has(main)) {
			this.#homing = new RunToUserCode(this.gear, this.reason);
			await net.raiseForNewScripts();
			return resume;
		}

		// Imports run before the first statement. If some are the user's own, breakpoints in them must not come too late.
		const {outline: {imports}, beginning} = main;
		const hasOwnImports = this.reason.kind === 'entry' && imports.some(({specifier}) => ownSpecifier.test(specifier));
		if (main.map && !hasOwnImports && await this.#trapModules(main)) {
			return resume;
		}

		const places = beginning === undefined ? [] : await traps.placesFrom(main.pointAt(beginning));
		const first = places.find(place => scripts.ownershipAt(place) === 'own') ?? places.at(-1);
		if (hasOwnImports || (this.reason.kind === 'entry' && !first)) {
			const frame = {
				name: '<main>', location: main.locate(main.pointAt(imports[0]?.at ?? 0)), library: false, async: false,
			};
			return {reason: this.reason, activations: [placeOnly(frame)]};
		}

		// In the head of a loop, the place that runs first is not the first in the text.
		const isLoop = beginning !== undefined && /^for\b/v.test(main.textAt(main.pointAt(beginning), 4));
		const more = isLoop ? places.filter(place => place !== first && scripts.ownershipAt(place) === 'own').slice(0, headPlaces) : [];
		await traps.set(first ? [first, ...more] : []);
		this.#isTrapSet = true;
		return resume;
	}

	/** Sets a trap where each of the user's modules in a compiled script begins. Gives whether it could. */
	async #trapModules(main: Script): Promise<boolean> {
		const {scripts, traps} = this.gear;
		const modules = modulesOf(main, this.gear);
		const files = [...modules.values()].flat();
		if (files.length === 1) {
			const alignment = await alignmentOf(scripts, main, files[0]!.file);
			const imports = main.info.isModule ? [] : alignment?.original.pieces.imports ?? [];
			// The only module may begin anywhere, since Babel maps its helpers too.
			const points = await firstStatementIn(files, main, this.gear);
			const isEarlier = points?.length === 0 || imports.some(({specifier}) => ownSpecifier.test(specifier));
			if (!alignment || this.reason.kind !== 'entry' || !isEarlier) {
				await traps.set(points ?? []);
				this.#isTrapSet = traps.size > 0;
				return this.#isTrapSet;
			}

			const position = alignment.original.text.positionOf(imports[0]?.at ?? 0);
			this.#fileStart = {...main.locate(main.pointAt(0)), file: alignment.file, ...position};
		}

		const spans = this.#fileStart ? [main.wrapper] : [...modules.keys()];
		const starts = spans.map(span => main.pointAt(span?.body ?? main.outline.firstStatement ?? 0));
		const places = await Promise.all(starts.map(async start => traps.placesFrom(start)));
		await traps.set(places.flatMap(found => found.slice(0, 1)));
		this.#modules = modules;
		this.#isTrapSet = traps.size > 0;
		return this.#isTrapSet;
	}

	async #enterModule(pause: Pause, modules: Modules): Promise<Move | Arrival> {
		const {top} = pause;
		if (this.#fileStart) {
			const frame = {
				name: '<main>', location: this.#fileStart, firstLine: 1, library: false, async: false,
			};
			return {reason: this.reason, activations: [onStack(frame, pause.scriptOf(top), [top])]};
		}

		const script = pause.scriptOf(top);
		const span = script.outline
			.functionsAround(script.offsetOf(top.location))
			.find(candidate => candidate.body < script.offsetOf(top.location));
		const files = modules.get(span);
		modules.delete(span);
		const points = files && await firstStatementIn(files, script, this.gear);
		if (!files || script.originAt(top.location)?.kind === 'written') {
			return {reason: this.reason};
		}

		// Where the original cannot be read, the first place that the map knows has to do.
		const places = points ?? await this.gear.traps.placesFrom(top.location);
		const wanted = points ?? places.filter(place => this.gear.scripts.ownershipAt(place) === 'own').slice(0, 1);
		if (!points && this.gear.isHome(top)) {
			return {reason: this.reason};
		}

		await this.gear.traps.set(wanted);
		return resume;
	}
}
