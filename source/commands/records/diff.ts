import type {Comparison} from '../../session/model.js';
import {pairOf} from '../../sources/syntax.js';
import {withoutTypes} from '../../sources/types.js';
import type {DiffOptions} from '../../support/diff.js';
import {UserError} from '../../support/errors.js';
import {
	define, printLines, type Context, type Grammar,
} from '../command.js';
import {assertedSides, comparisonLines} from '../comparison.js';
import {evaluate, printValue} from '../evaluation.js';

type DiffText = DiffOptions & {pair?: [string, string]};

const option = /^(?:(?<space>-w|--ignore-whitespace)|(?:-[CU]\s*|--context[\s=]+)(?<context>\d{1,6}))(?:\s+|$)/v;

const diffText: Grammar<DiffText> = (rest, isJavaScript) => {
	const match = option.exec(rest);
	if (!match) {
		const pair = pairOf(withoutTypes(rest));
		return rest === '' || pair ? {pair} : undefined;
	}

	const others = diffText(rest.slice(match[0].length), isJavaScript);
	return others && {...(match.groups!.space ? {ignoresWhitespace: true} : {context: Number(match.groups!.context)}), ...others};
};

async function compared(context: Context, pair: DiffText['pair']): Promise<Comparison | undefined> {
	const {state} = context.session;
	if (!pair) {
		return state.kind === 'stopped' && 'error' in state.stop.reason ? state.stop.reason.asserted : undefined;
	}

	const values = await evaluate(context, `[${pair[0]}\n, ${pair[1]}\n]`);
	return values.comparePair();
}

function likeness({isCut, before}: Comparison): string {
	if (isCut) {
		return 'No difference in their first parts. They are too large to compare whole.';
	}

	return `No difference.${before.some(line => line.includes('[Getter')) ? ' Getters were not run.' : ''}`;
}

export const diffCommands = [
	define({
		names: ['diff'],
		group: 'Look',
		usage: '[-w] [-U N] [A, B]',
		summary: 'Show how two values differ; alone, how a failed assertion\'s did',
		details: 'Two strings are compared by lines, and other values member by member, with keys in order. -w ignores white space. -U N shows N lines around each change, in place of 3.',
		completes: 'code',
		needsProgram: true,
		grammar: diffText,
		async run(context, {pair, ...options}) {
			const comparison = await compared(context, pair);
			if (comparison) {
				const lines = comparisonLines(comparison, pair ?? assertedSides, options);
				printLines(context, lines.length > 0 ? lines : [{text: likeness(comparison), style: 'plain'}]);
			} else if (await context.session.console.peek('diff').catch(() => undefined)) {
				await printValue(context, 'diff', {isBare: true});
			} else {
				throw new UserError('No failed assertion has left two values to compare here. Name them: diff A, B');
			}
		},
	}),
];
