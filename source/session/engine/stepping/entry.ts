import type {Location, Script} from '../../../sources/script.js';
import type {StopReason} from '../../model.js';
import {onStack, placeOnly} from '../activation.js';
import {alignmentOf} from '../compiled-stops.js';
import type {Pause, Point} from '../pause.js';
import {
	firstStatementIn, modulesOf, type Module, type Modules,
} from './compiled-entry.js';
import type {MotionTools} from './motion-tools.js';
import {
	resume, type Arrival, type Cause, type Motion, type Move,
} from './motion.js';
import {RunToUserCode} from './run-to-user-code.js';

type Tools = Pick<MotionTools, 'client' | 'scripts' | 'loadPauses' | 'steppable' | 'userCodeTraps' | 'traps'>;

/**
What the motion waits for:
- `script`: for the main script to load;
- `trap`: for one of the traps that it has set in that script;
- `user code`: for any of the user's code, in a bundle that evaluates each module as a script of its own.
*/
type Awaited = 'script' | 'trap' | 'user code';

/** How many further places are trapped when the first statement is a loop. */
const loopHeadPlaces = 30;
const ownSpecifier = /^(?:[.\/#~]|@\/|file:)/v;

function importsOwnFile(imports: Array<{specifier: string}>): boolean {
	return imports.some(({specifier}) => ownSpecifier.test(specifier));
}

/**
Runs to the first statement of the main script (see motion.ts).

The plan: wait for the load pause of that script, trap its first statement, and run. Two things take more care:
- Imports run before the first statement. If some are the user's own files, the stop is shown before them, so that
  breakpoints in those files do not come too late.
- In a compiled script, the user's first statement may be anywhere. The start of each of their modules is trapped, and
  the statement is looked for in the first that runs.
*/
export class EntryMotion implements Motion {
	#awaited: Awaited = 'script';
	/** In a compiled script whose modules have traps at their starts: those that have not begun to run. */
	#modules: Modules | undefined;
	/** Where the stop is shown for a compiled file that imports others of the user's, or has no statement. */
	#fileStart: Location | undefined;

	/** The `reason` is `entry`, or else `step` for a `next` from the stop that stands before the imports. */
	constructor(private readonly tools: Tools, private readonly file: string, private readonly reason: StopReason) {}

	async advance(pause: Pause, cause: Cause): Promise<Move | Arrival> {
		const {scripts, traps} = this.tools;
		if (this.#awaited === 'user code') {
			return new RunToUserCode(this.tools, this.reason).advance(pause, cause);
		}

		if (this.#awaited === 'trap') {
			if (!traps.caught(pause.hits)) {
				return resume;
			}

			return this.#modules ? this.#atModuleStart(pause, this.#modules) : {reason: this.reason};
		}

		if (cause !== 'loaded' && cause !== 'start') {
			return resume;
		}

		const main = scripts.all().findLast(script => script.file === this.file);
		return main ? this.#atMainScript(main) : resume;
	}

	/** The main script has been compiled, and has not run. */
	async #atMainScript(main: Script): Promise<Move | Arrival> {
		const {scripts, loadPauses, traps, userCodeTraps} = this.tools;
		await Promise.all([scripts.load(main), userCodeTraps.remove(), loadPauses.setScope('breakpoints')]);
		if (scripts.evalBundles.has(main)) {
			this.#awaited = 'user code';
			await userCodeTraps.installInNewScriptsOnly();
			return resume;
		}

		const {outline: {imports}, beginning} = main;
		const isEntry = this.reason.kind === 'entry';
		const stopsBeforeImports = isEntry && importsOwnFile(imports);
		if (main.map && !stopsBeforeImports) {
			await this.#trapCompiledScript(main);
			if (traps.size > 0) {
				this.#awaited = 'trap';
				return resume;
			}
		}

		const places = beginning === undefined ? [] : await traps.placesFrom(main.pointAt(beginning));
		if (stopsBeforeImports || (isEntry && places.length === 0)) {
			const location = main.locate(main.pointAt(imports[0]?.at ?? 0));
			const frame = {
				name: '<main>', location, library: false, async: false,
			};
			return {reason: this.reason, activations: [placeOnly(frame)]};
		}

		await traps.set(this.#firstToRun(main, places));
		this.#awaited = 'trap';
		return resume;
	}

	/** Of the places of the script's top level, those that may be the first of the user's to run. */
	#firstToRun(main: Script, places: Point[]): Point[] {
		const isOwn = (place: Point): boolean => this.tools.scripts.ownershipAt(place) === 'own';
		const first = places.find(place => isOwn(place)) ?? places.at(-1);
		if (!first) {
			return [];
		}

		// In the head of a loop, the place that runs first is not the first in the text.
		const beginsWithLoop = /^for\b/v.test(main.textAt(main.pointAt(main.beginning!), 4));
		if (!beginsWithLoop) {
			return [first];
		}

		const others = places.filter(place => place !== first && isOwn(place));
		return [first, ...others.slice(0, loopHeadPlaces)];
	}

	/** Traps the first statement of the user's only module, or else the start of each. It may find nothing to trap. */
	async #trapCompiledScript(main: Script): Promise<void> {
		const {scripts, traps} = this.tools;
		const modules = modulesOf(main, scripts);
		const all = [...modules.values()].flat();
		if (all.length === 1) {
			// The only module may begin anywhere, since Babel maps its helpers too.
			const {points, fileStart} = await this.#entryOfOnlyModule(main, all[0]!);
			if (!fileStart) {
				await traps.set(points);
				return;
			}

			this.#fileStart = fileStart;
		}

		const functions = this.#fileStart ? [main.wrapper] : [...modules.keys()];
		const starts = functions.map(span => main.pointAt(span?.body ?? main.outline.firstStatement ?? 0));
		const placesOfEach = await Promise.all(starts.map(async start => traps.placesFrom(start)));
		await traps.set(placesOfEach.flatMap(places => places.slice(0, 1)));
		this.#modules = modules;
	}

	/** Gives the points of the module's first statement, and a `fileStart` if the stop has to come before that. */
	async #entryOfOnlyModule(main: Script, module: Module): Promise<{points: Point[]; fileStart?: Location}> {
		const alignment = await alignmentOf(this.tools.scripts, main, module.file);
		const points = await firstStatementIn([module], main, this.tools);
		if (!alignment || this.reason.kind !== 'entry') {
			return {points: points ?? []};
		}

		// Compiled to CommonJS, the imports are to be seen only in the original.
		const imports = main.info.isModule ? [] : alignment.original.pieces.imports;
		const hasNoStatement = points?.length === 0;
		if (!hasNoStatement && !importsOwnFile(imports)) {
			return {points: points ?? []};
		}

		const position = alignment.original.text.positionOf(imports[0]?.at ?? 0);
		return {points: [], fileStart: {...main.locate(main.pointAt(0)), file: alignment.file, ...position}};
	}

	/** A module of a compiled script begins to run. Stops if that is at its first statement, and else traps that. */
	async #atModuleStart(pause: Pause, modules: Modules): Promise<Move | Arrival> {
		const {scripts, steppable, traps} = this.tools;
		const {top} = pause;
		const script = pause.scriptOf(top);
		if (this.#fileStart) {
			const frame = {
				name: '<main>', location: this.#fileStart, firstLine: 1, library: false, async: false,
			};
			return {reason: this.reason, activations: [onStack(frame, script, [top])]};
		}

		const offset = script.offsetOf(top.location);
		const runningFunction = script.outline.functionsAround(offset).find(({body}) => body < offset);
		const starting = modules.get(runningFunction);
		if (!starting) {
			// This is the trap at a first statement, which was set when its module began.
			return {reason: this.reason};
		}

		modules.delete(runningFunction);
		const points = await firstStatementIn(starting, script, this.tools);
		if (script.originAt(top.location)?.kind === 'written') {
			return {reason: this.reason};
		}

		if (points) {
			await traps.set(points);
			return resume;
		}

		// Where the original cannot be read, the first place that the map knows has to do.
		const places = await traps.placesFrom(top.location);
		if (steppable.has(top)) {
			return {reason: this.reason};
		}

		await traps.set(places.filter(place => scripts.ownershipAt(place) === 'own').slice(0, 1));
		return resume;
	}
}
