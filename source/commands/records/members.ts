// Commands that list what a value has, by name.
import type {Session} from '../../session/api.js';
import type {NameGroup, Scope} from '../../session/model.js';
import {inColumns} from '../columns.js';
import {define} from '../command.js';
import {evaluate} from '../evaluation.js';
import {
	compiled, filtered, operand, optionalCode, subcommand, type Grammar,
} from '../grammar.js';
import {
	note, plain, styled, type Line,
} from '../lines.js';
import {functionOf, signatureOf} from '../places.js';

type Section = {title: string; names: string[]};

type Methods = {subject: string; sections: Section[]} | {signature: string};

function sectionLines(sections: Section[], width: number, none: string): Line[] {
	const lines = sections.filter(({names}) => names.length > 0).flatMap(({title, names}) => {
		const onOneLine = `${title}: ${names.join('  ')}`;
		if (onOneLine.length <= width) {
			return plain(onOneLine);
		}

		const rows = inColumns(names, width - 2).map(text => `  ${text}`);
		return plain([`${title}:`, ...rows].join('\n'));
	});
	return lines.length > 0 ? lines : note(none);
}

/** For a class, `instances` has what it gives them. */
async function membersOf(session: Session, source: string): Promise<{own: NameGroup[]; instances?: NameGroup[]}> {
	const value = await evaluate(session, source);
	return value.members();
}

function sectionsOf(groups: NameGroup[]): Section[] {
	return groups.map(({owner, role, names}) => ({title: `${owner} ${role}`.trim(), names}));
}

function scopeSection({kind, variables}: Scope): Section {
	const names = variables.map(({name}) => name).filter(name => name !== 'this');
	return {title: kind === 'local' ? 'locals' : kind, names};
}

async function sectionsInScope(session: Session): Promise<Section[]> {
	const {console} = session;
	const scopes = session.state.kind === 'running'
		? []
		: await session.view.scopes(session.stop.selected, {style: 'compact', expanded: {}});
	const hasThis = console.jobs.workspace !== undefined || scopes[0]?.variables[0]?.name === 'this';
	const ofThis = hasThis ? await membersOf(session, 'this') : undefined;
	return [
		...sectionsOf(ofThis?.own ?? []),
		...scopes.map(scope => scopeSection(scope)),
		{title: 'console', names: console.variables},
	];
}

async function sectionsOfObject(session: Session, source: string): Promise<Section[]> {
	const {own, instances = []} = await membersOf(session, source);
	return sectionsOf([...own, ...instances]);
}

const methodSubcommand = subcommand({instance: operand, signature: operand});

const methodRequest: Grammar<{word: 'instance' | 'signature' | 'class'; value: string}> = (rest, isJavaScript) => {
	const source = operand(rest, isJavaScript);
	return source === undefined ? undefined : methodSubcommand(rest, isJavaScript) ?? {word: 'class', value: source};
};

const filteredCode = filtered(optionalCode);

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
		async run({session}, {word, value: source}): Promise<Methods> {
			if (word === 'signature') {
				return {signature: signatureOf(await functionOf(session, source))};
			}

			const {own, instances} = await membersOf(session, source);
			const statics = own.map(group => ({...group, owner: `${group.owner} static`.trim()}));
			const groups = word === 'class' && instances ? [...instances, ...statics] : own;
			const methods = groups.filter(({role}) => role === 'methods' || role === 'getters');
			return {subject: source, sections: sectionsOf(methods)};
		},
		render: (data, {width}) => 'signature' in data
			? styled('code', data.signature)
			: sectionLines(data.sections, width, `${data.subject} has no methods of its own.`),
	}),
	define({
		names: ['ls'],
		group: 'Look',
		usage: '[OBJ] [/re/]',
		summary: 'List the properties and methods of an object, or all the names in scope',
		completes: 'code',
		needsProgram: true,
		inJobs: true,
		grammar(rest, isJavaScript) {
			// `-g TEXT` is another way to write `/TEXT/`.
			const withPattern = rest.replace(/(?:^|\s)-[gG]\s+([^\s\/]+)$/v, ' /$1/').trim();
			return filteredCode(withPattern, isJavaScript);
		},
		async run({session}, {subject: {value}, pattern}) {
			const filter = pattern && compiled(pattern);
			const all = value === undefined ? await sectionsInScope(session) : await sectionsOfObject(session, value);
			const matches = (name: string): boolean => filter?.test(name) ?? true;
			const sections = all.map(({title, names}) => ({title, names: names.filter(name => matches(name))}));
			return {sections, isFiltered: filter !== undefined};
		},
		render: ({sections, isFiltered}, {width}) =>
			sectionLines(sections, width, isFiltered ? 'No name matches.' : 'There is nothing to list.'),
	}),
];
