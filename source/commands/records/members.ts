// Commands that list what a value has, by name.
import type {NameGroup} from '../../session/model.js';
import {inColumns} from '../columns.js';
import {define, type Context, type Grammar} from '../command.js';
import {evaluate} from '../evaluation.js';
import {
	compiled, filtered, operand, optionalCode, subcommand,
} from '../grammar.js';
import {functionOf, signatureOf} from './source.js';

type Section = {title: string; names: string[]};

const titleOf = ({owner, role}: NameGroup): string => `${owner} ${role}`.trim();

function printSections({print, width}: Context, sections: Section[], none: string): void {
	const shown = sections.filter(({names}) => names.length > 0);
	for (const {title, names} of shown) {
		const line = `${title}: ${names.join('  ')}`;
		print(line.length <= width() ? line : [`${title}:`, ...inColumns(names, width() - 2).map(text => `  ${text}`)].join('\n'));
	}

	if (shown.length === 0) {
		print(none, 'note');
	}
}

/** For a class, what its instances get follows what it has itself. */
async function groupsOf(context: Context, source: string): Promise<{own: NameGroup[]; instances?: NameGroup[]}> {
	const value = await evaluate(context, source);
	return value.members();
}

const sectionsOf = (groups: NameGroup[]): Section[] => groups.map(group => ({title: titleOf(group), names: group.names}));

async function surroundings(context: Context): Promise<Section[]> {
	const {session} = context;
	const scopes = session.state.kind === 'running' ? [] : await session.view.scopes(session.stop.selected, {style: 'compact', expanded: {}});
	const hasReceiver = session.console.jobs.workspace !== undefined || scopes[0]?.variables[0]?.name === 'this';
	const {own} = hasReceiver ? await groupsOf(context, 'this') : {own: []};
	return [
		...sectionsOf(own),
		...scopes.map(({kind, variables}) => ({title: kind === 'local' ? 'locals' : kind, names: variables.map(({name}) => name).filter(name => name !== 'this')})),
		{title: 'console', names: session.console.variables},
	];
}

const methodRequest: Grammar<{word: 'instance' | 'signature' | 'class'; rest: string}> = (rest, isJavaScript) =>
	subcommand({instance: operand, signature: operand})(rest, isJavaScript) ?? (operand(rest, isJavaScript) ? {word: 'class', rest} : undefined);

export const memberCommands = [
	define({
		names: ['m[ethod]'],
		group: 'Look',
		usage: 'CLASS | instance OBJ | signature FN',
		summary: 'List the methods of a class',
		subcommands: {
			'instance OBJ': 'List the methods that an object has, by the class that they come from',
			'signature FN': 'Show a function\'s name and parameters',
		},
		completes: 'code',
		needsProgram: true,
		grammar: methodRequest,
		async run(context, {word, rest}) {
			if (word === 'signature') {
				context.print(signatureOf(await functionOf(context, rest)), 'code');
				return;
			}

			const {own, instances} = await groupsOf(context, rest);
			const groups = word === 'class' && instances ? [...instances, ...own.map(group => ({...group, owner: `${group.owner} static`.trim()}))] : own;
			printSections(context, sectionsOf(groups.filter(({role}) => role === 'methods' || role === 'getters')), `${rest} has no methods of its own.`);
		},
	}),
	define({
		names: ['ls'],
		group: 'Look',
		usage: '[OBJ] [/re/]',
		summary: 'List the properties and methods of an object, or all the names in scope',
		completes: 'code',
		needsProgram: true,
		inJobs: true,
		grammar: (rest, isJavaScript) => filtered(optionalCode)(rest.replace(/(?:^|\s)-[gG]\s+([^\s\/]+)$/v, ' /$1/').trim(), isJavaScript),
		async run(context, {subject: {value}, pattern}) {
			const filter = pattern && compiled(pattern);
			const {own, instances = []} = value === undefined ? {own: undefined} : await groupsOf(context, value);
			const sections = own ? sectionsOf([...own, ...instances]) : await surroundings(context);
			printSections(context, sections.map(({title, names}) => ({title, names: names.filter(name => filter?.test(name) ?? true)})), filter ? 'No name matches.' : 'There is nothing to list.');
		},
	}),
];
