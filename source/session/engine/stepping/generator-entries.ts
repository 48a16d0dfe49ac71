// V8 does not step into a generator that one of its built-ins runs, as a spread does. So `step` needs traps there.
import type {Script} from '../../../sources/script.js';
import type {Scripts} from '../../../sources/scripts.js';
import type {Pause, Point} from '../pause.js';

/** The syntax and the calls for which a built-in runs an iterator. */
const builtInIterations = [
	/\.\.\./v,
	// Node 26 runs `for...of` by a built-in too.
	/\bfor\s*\([^;]*?\bof\b/v,
	// The end of an array pattern, as in `[a, b] = pairs()`.
	/\]\s*=[^=]/v,
	/\bnew (?:Weak)?(?:Set|Map)\b/v,
	/\byield\s*\*/v,
	/\bfromEntries\b/v,
	/\bPromise\./v,
];

/** To look for generators in a script of more characters than this would hold up the step. */
const largeScript = 500_000;
const mostEntries = 300;

/** Whether the code near the pause may have a built-in run a generator. */
export function mayRunGeneratorUnseen(pause: Pause): boolean {
	const text = pause.scriptOf(pause.top).textNear(pause.top.location, 200);
	return builtInIterations.some(pattern => pattern.test(text));
}

function entriesIn(script: Script): Point[] {
	if (!script.text?.text.includes('yield')) {
		return [];
	}

	const {outline} = script;
	const offsets = [...outline.ways()].filter(offset => outline.functionAt(offset)?.generator);
	return offsets.map(offset => script.pointAt(offset));
}

/** The points at which the user's generators start, or go on after a `yield`. */
export async function generatorEntries(scripts: Scripts): Promise<Point[]> {
	const searched = scripts.all().filter(script => scripts.isOwn(script) && (script.info.length ?? 0) < largeScript);
	await Promise.all(searched.map(async script => scripts.load(script)));
	const entries = searched.flatMap(script => entriesIn(script));
	return entries.filter(point => scripts.ownershipAt(point) === 'own').slice(0, mostEntries);
}
