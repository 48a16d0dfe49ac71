// `var`, and the lists of variables that it shows.
import type {Session, Value} from '../../session/api.js';
import {
	checkHasVariables, selectedFrame, type Scope, type ValueKind, type Variable,
} from '../../session/model.js';
import {plural} from '../../support/text.js';
import {define} from '../command.js';
import {evaluate} from '../evaluation.js';
import {code, nothing, subcommand} from '../grammar.js';
import {note, plain, type Line} from '../lines.js';

/** `kind` is there if the program gave it with the text. */
type NamedValue = {name: string; text: string; kind?: ValueKind};

/** `more` were left out. */
type Found = {variables: NamedValue[]; more?: number};

type Subject =
	| {of: 'local' | 'args'; frame: number}
	| {of: 'global' | 'all'}
	| {of: 'instance' | 'const'; source: string};

type VariableList = Subject & {variables: Array<{name: string; text: string; type?: ValueKind}>; more: number};

const maxMembers = 500;

const request = subcommand({
	local: nothing, global: nothing, args: nothing, all: nothing, instance: code, const: code,
});

async function scopesOf(session: Session): Promise<Scope[]> {
	checkHasVariables(selectedFrame(session.stop));
	return session.view.scopes(session.stop.selected, {style: 'inspect', expanded: {}});
}

async function membersOf(value: Value): Promise<{variables: Variable[]; more?: number}> {
	const {children = [], more} = await value.summarize({
		style: 'inspect', expanded: {value: maxMembers}, name: 'value', path: 'value',
	});
	return {variables: children, more};
}

/** Those of Node itself are told by being in tdbg's own process too. */
async function addedGlobals(session: Session): Promise<Found> {
	const {variables, more} = await membersOf(await session.console.peek('globalThis'));
	return {variables: variables.filter(({name, kind}) => !(name in globalThis) && kind !== 'getter'), more};
}

/** A parameter has only its shortest text, so the local variable of its name is shown where there is one. */
async function argumentsOf(session: Session, frame: number): Promise<Found> {
	const {view} = session;
	const [[local], parameters] = await Promise.all([scopesOf(session), view.argumentsOf(frame)]);
	const localNamed = (name: string): Variable | undefined => local?.variables.find(other => other.name === name);
	return {variables: parameters.map(parameter => localNamed(parameter.name) ?? parameter)};
}

async function find(session: Session, subject: Subject): Promise<Found> {
	switch (subject.of) {
		case 'local': {
			const [local] = await scopesOf(session);
			return local ?? {variables: []};
		}

		case 'global': {
			return addedGlobals(session);
		}

		case 'args': {
			return argumentsOf(session, subject.frame);
		}

		case 'all': {
			const scopes = await scopesOf(session);
			const more = scopes.reduce((sum, scope) => sum + scope.more, 0);
			return {variables: scopes.flatMap(({variables}) => variables), more};
		}

		case 'instance': {
			return membersOf(await evaluate(session, subject.source));
		}

		case 'const': {
			const value = await evaluate(session, subject.source);
			return {variables: await value.constants()};
		}
	}
}

function subjectOf(session: Session, asked: NonNullable<ReturnType<typeof request>>): Subject {
	if (asked.word === 'instance' || asked.word === 'const') {
		return {of: asked.word, source: asked.value};
	}

	const {word} = asked;
	return word === 'local' || word === 'args' ? {of: word, frame: session.stop.selected} : {of: word};
}

function emptyText(subject: Subject): string {
	if ('source' in subject) {
		return `${subject.source} has no ${subject.of === 'const' ? 'constants' : 'properties'}.`;
	}

	if ('frame' in subject) {
		return `No ${subject.of === 'args' ? 'arguments' : 'local variables'} in frame ${subject.frame}.`;
	}

	const noGlobals = 'The program has added no global. "ls globalThis" lists Node\'s own.';
	return subject.of === 'global' ? noGlobals : 'No variables.';
}

function variableLines(list: VariableList): Line[] {
	// The name of a Map's entry ends in an arrow already.
	const lines = list.variables.flatMap(({name, text}) => plain(`${name}${name.endsWith('=>') ? '' : ' ='} ${text}`));
	if (list.more > 0) {
		return [...lines, ...note(`... ${plural(list.more, 'more variable')}`)];
	}

	return lines.length > 0 ? lines : note(emptyText(list));
}

export const variableCommands = [
	define({
		names: ['v[ar]'],
		group: 'Look',
		usage: 'local | global | args | all | instance OBJ | const OBJ',
		summary: 'Show variables with their values',
		subcommands: {
			local: 'Those of the selected frame',
			global: 'The globals that the program has added',
			args: 'The frame\'s arguments',
			all: 'The frame\'s, its closures\' and its module\'s',
			'instance OBJ': 'An object\'s own properties and private fields',
			'const OBJ': 'Its static fields, and properties that are read-only or named in capitals',
		},
		completes: 'code',
		needsProgram: true,
		isDeclarationKeyword: true,
		grammar: (rest, isJavaScript) => request(rest.replace(/^(local|global)s$/v, '$1'), isJavaScript),
		async run({session}, asked): Promise<VariableList> {
			const subject = subjectOf(session, asked);
			const {variables, more = 0} = await find(session, subject);
			return {...subject, variables: variables.map(({name, text, kind}) => ({name, text, type: kind})), more};
		},
		render: variableLines,
	}),
];
