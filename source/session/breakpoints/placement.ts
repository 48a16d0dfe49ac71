// Where in a compiled script a breakpoint on the original goes.
import type {InspectorClient} from '../../inspector/client.js';
import type {Point, Script} from '../../sources/script.js';
import type {Scripts} from '../../sources/scripts.js';
import type {Place} from '../model.js';

export type Placement =
	/**
	Together the `points` run exactly when `line` of the original does. That is a later line if the one asked for has no code.
	A point counts only while its `guard`, an expression in the script's own names, is true.
	*/
	| {kind: 'placed'; line: number; points: Array<Point & {guard?: string}>}
	/** The script has no place for the line. `cause` ends a sentence that begins "a.ts:3 cannot stop: ". */
	| {kind: 'none'; cause: string};

/** The script's map has been read, and names the file. `place` counts in the text that the script was made from. */
export async function placeIn(script: Script, {file, line, column = 0}: Place, _thread: {client: InspectorClient; scripts: Scripts}): Promise<Placement> {
	const position = script.map!.generated({file, line, column});
	if (!position) {
		return {kind: 'none', cause: 'the compiler made no code of it'};
	}

	const point = {lineNumber: position.line - 1 + script.info.startLine, columnNumber: position.column};
	return {kind: 'placed', line: script.map!.original(position)?.line ?? line, points: [point]};
}
