// The text of the prompt, in each mode that the `prompt` setting has.
import type {RunState} from '../session/model.js';
import {nestingOf} from '../sources/unfinished-input.js';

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

const nameWithJob = (job: number): string => job > 0 ? `tdbg#${job}` : 'tdbg';

function stateMark(state: RunState): string {
	if (state.kind === 'ended' || state.kind === 'failed') {
		return ':ended';
	}

	return state.kind === 'stopped' && state.stop.kind !== 'live' ? `:${state.stop.kind}` : '';
}

function defaultPrompt({job, workspace}: PromptFacts, state: RunState): string {
	return `(${nameWithJob(job)}${stateMark(state)}${workspace ? ` ${workspace}` : ''}) `;
}

/** `before` is the lines of the input so far, if this prompt is not for its first. */
export function promptFor(facts: PromptFacts, state: RunState, before?: string): string {
	const {mode, job, workspace = 'main', number} = facts;
	const isFirst = before === undefined;
	if (mode === 'default') {
		const first = defaultPrompt(facts, state);
		return isFirst ? first : '... '.padStart(first.length);
	}

	const {brackets, quote} = nestingOf(isFirst ? '' : `${before}\n`);
	const fields: Record<string, string | number> = {
		N: nameWithJob(job),
		m: workspace,
		n: number,
		i: brackets.length,
		l: quote || (isFirst ? '' : '*'),
		'%': '%',
	};
	// A mode that has no name is a format itself.
	const format = formats.get(mode)?.[isFirst ? 0 : 1] ?? mode;
	return format.replaceAll(/%(\d{0,2})([Nmnil%])/gv, (_, width: string, field: string) => {
		const padding = width.startsWith('0') ? '0' : ' ';
		return String(fields[field]).padStart(Number(width), padding);
	});
}
