import type {RunState} from '../session/model.js';
import {nestingOf} from '../sources/typing.js';

/** What a prompt is made from, besides the program's state. */
export type PromptFacts = {mode: string; job: number; workspace?: string; number: number};

export const plainPrompt: PromptFacts = {mode: 'default', job: 0, number: 1};

/** For the first line of an input, and for those that follow. */
const formats = new Map<string, [first: string, next: string]>([
	['simple', ['>> ', '?> ']],
	['classic', ['%N(%m):%03n:%i> ', '%N(%m):%03n:%i%l ']],
	['xmp', ['', '']],
	['none', ['', '']],
]);

export const promptModes = ['default', ...formats.keys()];

function defaultPrompt({job, workspace}: PromptFacts, state: RunState): string {
	const kindOfStop = state.kind === 'stopped' && state.stop.kind !== 'live' ? `:${state.stop.kind}` : '';
	const mark = state.kind === 'ended' || state.kind === 'failed' ? ':ended' : kindOfStop;
	return `(tdbg${job > 0 ? `#${job}` : ''}${mark}${workspace ? ` ${workspace}` : ''}) `;
}

/** `before` is the lines of the input so far, if this prompt is not for its first. */
export function promptFor(facts: PromptFacts, state: RunState, before?: string): string {
	const {mode, job, workspace = 'main', number} = facts;
	if (mode === 'default') {
		const first = defaultPrompt(facts, state);
		return before === undefined ? first : '... '.padStart(first.length);
	}

	const {brackets, quote} = nestingOf(before === undefined ? '' : `${before}\n`);
	const fields: Record<string, string | number> = {
		N: job > 0 ? `tdbg#${job}` : 'tdbg', m: workspace, n: number, i: brackets.length, l: quote || (before === undefined ? '' : '*'), '%': '%',
	};
	const format = formats.get(mode)?.[before === undefined ? 0 : 1] ?? mode;
	return format.replaceAll(/%(\d{0,2})([Nmnil%])/gv, (_, width: string, field: string) => String(fields[field]).padStart(Number(width), width.startsWith('0') ? '0' : ' '));
}

/** In `xmp` mode a value is a comment, so that a whole exchange is valid code. */
export function valueText(mode: string, text: string): string {
	return mode === 'xmp' ? `// => ${text.replaceAll('\n', '\n// ')}` : `=> ${text}`;
}
