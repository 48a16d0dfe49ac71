// What a step by lines has to know of the code at which V8 has paused, above all where a compiler has rewritten it.
import type {InspectorClient} from '../../../inspector/client.js';
import {CompiledStops} from '../compiled-stops.js';
import {spanOf} from '../frames.js';
import type {Pause} from '../pause.js';

/** For ES5, the body of a loop whose variables are captured becomes a function, with a name like this. */
const loopBodyCall = /\b_loop_?\d*[\(.]/v;
const dynamicImport = /\bimport\s*\(/v;

/** Whether the pause is in a function that a compiler made of a loop's body. */
export function isInLoopBody(pause: Pause): boolean {
	const script = pause.scriptOf(pause.top);
	return script.map !== undefined && spanOf(script, pause.top)?.lowered === 'loop';
}

/** Whether the statement calls a function that a compiler made of a loop's body. */
export function callsLoopBody(pause: Pause): boolean {
	const {top} = pause;
	if (!pause.isAdded(top)) {
		return false;
	}

	const script = pause.scriptOf(top);
	const statement = script.generatedCode?.atPlace(script.offsetOf(top.location), false);
	if (!statement) {
		return false;
	}

	const {start, end} = statement;
	return loopBodyCall.test(script.text!.text.slice(start, Math.min(end, start + 100)));
}

/** Whether the line awaits an `import()`. A compiler may have made a `require` of that, so the original is read. */
export function awaitsImport(pause: Pause): boolean {
	const {location, returnValue} = pause.top;
	const script = pause.scriptOf(pause.top);
	const origin = script.originAt(location);
	const originalLine =
		origin?.kind === 'written' ? origin.alignment.original.text.lines[origin.position.line - 1] : undefined;
	const text = originalLine ?? script.textNear(location, 200);
	return !returnValue && dynamicImport.test(text) && /\bawait\b/v.test(text);
}

/** Whether the pause is in the user's compiled code, at a place where a step through the original would not pause. */
export async function isPlaceThatSourceLacks(pause: Pause, client: InspectorClient): Promise<boolean> {
	const {location} = pause.top;
	const script = pause.scriptOf(pause.top);
	const origin = script.originAt(location);
	if (origin?.kind === 'written') {
		const stops = CompiledStops.of(client, script, origin.alignment);
		return !await stops.hasStepAt(origin.source, location);
	}

	// A function of the compiler's own is not the user's code at all.
	return origin !== undefined && origin.kind !== 'helper';
}
