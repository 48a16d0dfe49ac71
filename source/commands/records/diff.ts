import type {Session} from '../../session/api.js';
import type {Comparison} from '../../session/model.js';
import {pairOf} from '../../sources/input-syntax.js';
import {withoutTypes} from '../../sources/strip-types.js';
import type {DiffOptions} from '../../support/diff.js';
import {UserError} from '../../support/errors.js';
import {loggedAs} from '../../support/log.js';
import {define, type Answer} from '../command.js';
import {assertedSides, comparisonLines} from '../comparison.js';
import {
	evaluate, evaluatedLines, evaluateInput, type Evaluated,
} from '../evaluation.js';
import type {Grammar} from '../grammar.js';
import {plain, type Line} from '../lines.js';

type Pair = [string, string];
type DiffText = DiffOptions & {pair?: Pair};
type Compared = {comparison: Comparison; sides: string[]; options: DiffOptions};

const option = /^(?:(?<space>-w|--ignore-whitespace)|(?:-[CU]\s*|--context[\s=]+)(?<context>\d{1,6}))(?:\s+|$)/v;

const diffText: Grammar<DiffText> = (rest, isJavaScript) => {
	const match = option.exec(rest);
	if (!match) {
		const pair = pairOf(withoutTypes(rest));
		return rest === '' || pair ? {pair} : undefined;
	}

	const {space, context} = match.groups!;
	const first = space ? {ignoresWhitespace: true} : {context: Number(context)};
	const others = diffText(rest.slice(match[0].length), isJavaScript);
	return others && {...first, ...others};
};

async function compare(session: Session, [first, second]: Pair): Promise<Comparison> {
	const values = await evaluate(session, `[${first}\n, ${second}\n]`);
	return values.comparePair();
}

function failedAssertion({state}: Session): Comparison | undefined {
	return state.kind === 'stopped' && 'error' in state.stop.reason ? state.stop.reason.asserted : undefined;
}

function likeness({isCut, before}: Comparison): string {
	if (isCut) {
		return 'No difference in their first parts. They are too large to compare whole.';
	}

	const hasGetters = before.some(line => line.includes('[Getter'));
	return hasGetters ? 'No difference. Getters were not run.' : 'No difference.';
}

function comparedLines({comparison, sides, options}: Compared): Line[] {
	const lines = comparisonLines(comparison, sides, options);
	return lines.length > 0 ? lines : plain(likeness(comparison));
}

export const diffCommands = [
	define({
		names: ['diff'],
		group: 'Look',
		usage: '[-w] [-U N] [A, B]',
		summary: 'Show how two values differ; alone, how a failed assertion\'s did',
		details: 'Two strings are compared by lines, and other values member by member, with keys in order. '
			+ '-w ignores white space. -U N shows N lines around each change, in place of 3.',
		completes: 'code',
		needsProgram: true,
		grammar: diffText,
		async run(context, {pair, ...options}): Promise<Answer<Compared | Evaluated>> {
			const {session} = context;
			const comparison = pair ? await compare(session, pair) : failedAssertion(session);
			if (comparison) {
				return {comparison, sides: pair ?? assertedSides, options};
			}

			// With nothing to compare, the word may mean a variable of the program's.
			const variable = await session.console.peek('diff').catch(loggedAs('looking for a variable named diff'));
			if (!variable) {
				throw new UserError('No failed assertion has left two values to compare here. Name them: diff A, B');
			}

			return evaluateInput(context, 'diff', {isBare: true});
		},
		render: (data, layout) => 'comparison' in data ? comparedLines(data) : evaluatedLines(data, layout),
	}),
];
