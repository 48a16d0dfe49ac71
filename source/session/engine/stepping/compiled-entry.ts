// Finds the user's first statement in a compiled script, past all that the compiler or the bundler has put before it.
import type {Alignment} from '../../../sources/compiled/alignment.js';
import type {FunctionSpan} from '../../../sources/outline.js';
import type {Script} from '../../../sources/script.js';
import {cached} from '../../../support/async.js';
import {alignmentOf, CompiledStops} from '../compiled-stops.js';
import type {Point} from '../pause.js';
import type {Gear} from './motion.js';

/** In the head of a loop, the piece that runs first is not the first in the text. */
const firstPieces = 3;

/** A file of the user's, and where its code begins in the script. */
type Module = {file: string; offset: number};

/** By the function that has their top levels. That is none if the script's own top level has them. */
export type Modules = Map<FunctionSpan | undefined, Module[]>;

/** A file may begin inside a function that it declares. The function that a bundler makes for it has no name. */
function holderOf(script: Script, offset: number): FunctionSpan | undefined {
	return script.outline.functionsHolding(offset).find(({body, name}) => body < offset && !name);
}

export function modulesOf(script: Script, {scripts}: Gear): Modules {
	const modules: Modules = new Map();
	for (const [file, position] of script.map!.beginnings) {
		if (scripts.sources.owners.of(file) === 'own') {
			const offset = script.offsetOfMapped(position);
			cached(modules, holderOf(script, offset), () => []).push({file, offset});
		}
	}

	return modules;
}

async function firstStatementOf(alignment: Alignment, script: Script, {client}: Gear): Promise<Point[]> {
	const [top] = alignment.original.pieces.routines;
	const sources = top!.pieces
		.filter(piece => !piece.isInClass && !piece.outer && alignment.startsOf(piece).length > 0)
		.slice(0, firstPieces);
	const compiledStops = CompiledStops.of(client, script, alignment);
	const stops = await Promise.all(sources.map(async source => compiledStops.in(source)));
	return stops.flatMap(([stop]) => stop?.points ?? []).map(point => ({...point, scriptId: script.id}));
}

/**
Places among which is the first statement that any of the modules has. Nothing if one before it cannot be aligned.
*/
export async function firstStatementIn(modules: Module[], script: Script, gear: Gear): Promise<Point[] | undefined> {
	const points: Point[] = [];
	const holder = holderOf(script, modules[0]!.offset);
	// A bundler may put a module's exports far ahead of its statements, and these in a function that runs later.
	for (const {file, offset} of modules) {
		if (points.some(point => script.offsetOf(point) < offset && holderOf(script, script.offsetOf(point)) === holder)) {
			break;
		}

		/* eslint-disable no-await-in-loop -- a file is parsed only if no statement comes before it */
		const alignment = await alignmentOf(gear.scripts, script, file);
		if (!alignment) {
			return undefined;
		}

		points.push(...await firstStatementOf(alignment, script, gear));
		/* eslint-enable no-await-in-loop */
	}

	return points;
}
