import type {Value} from '../../session/api.js';
import {
	checkHasVariables, selectedFrame, type Scope, type Variable,
} from '../../session/model.js';
import {plural} from '../../support/text.js';
import {define, type Context} from '../command.js';
import {evaluate} from '../evaluation.js';
import {code, nothing, subcommand} from '../grammar.js';

type Listed = {variables: Array<Pick<Variable, 'name' | 'text'>>; more?: number};

const maxMembers = 500;

function printVariables({print}: Context, {variables, more = 0}: Listed, none: string): void {
	for (const {name, text} of variables) {
		print(`${name}${name.endsWith('=>') ? '' : ' ='} ${text}`);
	}

	if (more > 0 || variables.length === 0) {
		print(more > 0 ? `... ${plural(more, 'more variable')}` : none, 'note');
	}
}

async function scopesOf({session}: Context): Promise<Scope[]> {
	checkHasVariables(selectedFrame(session.stop));
	return session.view.scopes(session.stop.selected, {style: 'inspect', expanded: {}});
}

async function membersOf(value: Value): Promise<{variables: Variable[]; more?: number}> {
	const {children = [], more} = await value.summarize({
		style: 'inspect', expanded: {value: maxMembers}, name: 'value', path: 'value',
	});
	return {variables: children, more};
}

const listers = {
	async local(context: Context) {
		const [local = {variables: []}] = await scopesOf(context);
		printVariables(context, local, `No local variables in frame ${context.session.stop.selected}.`);
	},
	async global(context: Context) {
		const {variables, more} = await membersOf(await context.session.console.peek('globalThis'));
		const added = variables.filter(({name, kind}) => !(name in globalThis) && kind !== 'getter');
		printVariables(context, {variables: added, more}, 'The program has added no global. "ls globalThis" lists Node\'s own.');
	},
	async args(context: Context) {
		const {stop: {selected}, view} = context.session;
		const [[local], parameters] = await Promise.all([scopesOf(context), view.argumentsOf(selected)]);
		const variables = parameters.map(parameter => local?.variables.find(({name}) => name === parameter.name) ?? parameter);
		printVariables(context, {variables}, `No arguments in frame ${selected}.`);
	},
	async all(context: Context) {
		const scopes = await scopesOf(context);
		printVariables(context, {variables: scopes.flatMap(({variables}) => variables), more: scopes.reduce((sum, {more}) => sum + more, 0)}, 'No variables.');
	},
	async instance(context: Context, source: string) {
		printVariables(context, await membersOf(await evaluate(context, source)), `${source} has no properties.`);
	},
	async const(context: Context, source: string) {
		const value = await evaluate(context, source);
		printVariables(context, {variables: await value.constants()}, `${source} has no constants.`);
	},
};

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
		grammar: (rest, isJavaScript) => subcommand({
			local: nothing, global: nothing, args: nothing, all: nothing, instance: code, const: code,
		})(rest.replace(/^(local|global)s$/v, '$1'), isJavaScript),
		run: async (context, {word, rest}) => listers[word](context, rest),
	}),
];
