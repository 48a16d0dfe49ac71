// Finds the user's first statement in a compiled script, past all that the compiler or the bundler has put before it.
import type {InspectorClient} from '../../../inspector/client.js';
import type {Alignment} from '../../../sources/compiled/alignment.js';
import type {FunctionSpan} from '../../../sources/outline.js';
import type {Script} from '../../../sources/script.js';
import type {Scripts} from '../../../sources/scripts.js';
import {cached} from '../../../support/async.js';
import {alignmentOf, CompiledStops} from '../compiled-stops.js';
import type {Point} from '../pause.js';

/** So many pieces of code may be the first to run. In the head of a loop, that is not the first in the text. */
const firstPieces = 3;

/** A file of the user's, and where its code begins in the script. */
export type Module = {file: string; offset: number};

/** Modules, by the function that runs their top levels. The key is `undefined` for the script's own top level. */
export type Modules = Map<FunctionSpan | undefined, Module[]>;

/**
The function that a bundler has put around the module at an offset. It has no name, which tells it from a function that
the module declares, and in which the module's mapped code may begin.
*/
function moduleFunctionAt(script: Script, offset: number): FunctionSpan | undefined {
	return script.outline.functionsHolding(offset).find(({body, name}) => body < offset && !name);
}

/** The user's modules in a compiled script. */
export function modulesOf(script: Script, scripts: Scripts): Modules {
	const modules: Modules = new Map();
	for (const [file, position] of script.map!.beginnings) {
		if (scripts.sources.owners.of(file) === 'own') {
			const offset = script.offsetOfMapped(position);
			const ofSameFunction = cached(modules, moduleFunctionAt(script, offset), () => []);
			ofSameFunction.push({file, offset});
		}
	}

	return modules;
}

async function firstStatementOf(alignment: Alignment, script: Script, client: InspectorClient): Promise<Point[]> {
	const [topLevel] = alignment.original.pieces.routines;
	const candidates = topLevel!.pieces
		.filter(piece => !piece.isInClass && !piece.outer && alignment.startsOf(piece).length > 0)
		.slice(0, firstPieces);
	const compiledStops = CompiledStops.of(client, script, alignment);
	const stopsOfEach = await Promise.all(candidates.map(async piece => compiledStops.in(piece)));
	const points = stopsOfEach.flatMap(([first]) => first?.points ?? []);
	return points.map(point => ({...point, scriptId: script.id}));
}

/**
Gives points of which one is the first statement that any of the modules has. Gives nothing if that cannot be known,
because the original of a module before it cannot be matched with the script.
*/
export async function firstStatementIn(
	modules: Module[],
	script: Script,
	{client, scripts}: {client: InspectorClient; scripts: Scripts},
): Promise<Point[] | undefined> {
	const points: Point[] = [];
	const moduleFunction = moduleFunctionAt(script, modules[0]!.offset);
	// A bundler may put a module's exports far ahead of its statements, and these in a function that runs later.
	const runsBefore = (point: Point, {offset}: Module): boolean =>
		script.offsetOf(point) < offset && moduleFunctionAt(script, script.offsetOf(point)) === moduleFunction;

	for (const module of modules) {
		if (points.some(point => runsBefore(point, module))) {
			break;
		}

		/* eslint-disable no-await-in-loop -- a file is parsed only if no statement comes before it */
		const alignment = await alignmentOf(scripts, script, module.file);
		if (!alignment) {
			return undefined;
		}

		points.push(...await firstStatementOf(alignment, script, client));
		/* eslint-enable no-await-in-loop */
	}

	return points;
}
