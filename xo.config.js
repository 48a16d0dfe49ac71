import {noImportCircle} from './scripts/no-import-circle.js';

// Imports point down this list, never up.
const layers = [
	'cli',
	'tools',
	'dap',
	'ui',
	'line',
	'terminal',
	'store',
	'commands',
	'session',
	'recording',
	'sources',
	'target',
	'inspector',
	'agent',
	'support',
	'platform',
];

const onlyTheFacade = {
	regex: String.raw`^(\.\./|\./source/)+(session/(?!(api|model)\.js$)|(recording|inspector|agent)/)`,
	message: 'The only way into the debugger is session/api.ts, with the types in session/model.ts.',
};
const noReact = {group: ['react', 'react/*', 'ink', 'ink-*'], message: 'Only ui/ knows React.'};
const noInputOutput = {group: ['node:*'], message: 'The store does no I/O.'};
const standsAlone = {
	regex: String.raw`^(?!node:|#agent/|\./|(\.\./)+([\w-]+\.js$|recorder/|platform/(blocking|signals|system)))`,
	message: 'What runs inside the program stands alone.',
};

const restrictImports = (files, patterns) => ({files, rules: {'no-restricted-imports': ['error', {patterns}]}});

function importRulesOf(layer) {
	const above = layers.slice(0, layers.indexOf(layer));
	const pointsDown = {
		regex: String.raw`^(\.\./)+(${above.join('|')})/`,
		message: `${layer}/ may import only from the layers below it.`,
	};
	return [
		above.length > 0 && pointsDown,
		above.length < layers.indexOf('session') && onlyTheFacade,
		layer !== 'ui' && noReact,
		layer === 'store' && noInputOutput,
		layer === 'agent' && standsAlone,
	].filter(Boolean);
}

// What the user wants is plain state. It knows nothing of the machinery that carries it out, or of the timeline.
const intentStandsApart = {
	regex: String.raw`^(\.\./)+(engine|run|stops|timeline|console|values|inspector|agent|recording)/`,
	message: 'session/intent/ holds what the user wants, and must not know how V8 is made to do it.',
};

// Only platform/ may know what differs between operating systems.
const systemText = String.raw`/^(\u002F(proc|dev|bin)\u002F|(pgrep|lsof|mkfifo)$)/`;
const systemSyntax = [
	`Literal[value=${systemText}]`,
	`TemplateElement[value.raw=${systemText}]`,
	'CallExpression[callee.name=/^(spawn|exec)/] > Literal:first-child[value="ps"]',
	'MemberExpression[object.name="process"][property.name=/^(kill|platform)$/]',
	'MemberExpression[object.property.name="constants"][property.name="signals"]',
	'CallExpression[callee.object.name="process"] > Literal[value=/^SIG/]',
].map(selector => ({selector, message: 'Use source/platform/ for /proc, ps, /dev/tty, /bin/sh and signals.'}));

const hiddenBranches = [
	'AwaitExpression > LogicalExpression',
	'ExpressionStatement > AwaitExpression > ConditionalExpression',
].map(selector => ({selector, message: 'Use "if" to choose whether to wait.'}));

const silentCatches = [
	'CatchClause[param=null]',
	'CallExpression[callee.property.name="catch"] > :function[params.length=0]',
].map(selector => ({selector, message: 'Name the failure that you expect, or log it: see support/refusals.ts.'}));

const restrictSyntax = (files, ...groups) => ({files, rules: {'no-restricted-syntax': ['error', ...groups.flat()]}});

/** A test's title is one sentence, and may be longer than other lines. */
const testTitle = /^\t*test(?:\.\w+)?\(['`]/v.source;

const config = [
	{ignores: ['fixtures/**', 'dist/**']},
	{
		rules: {
			'@stylistic/max-len': ['error', {code: 120, tabWidth: 4, ignorePattern: testTitle}],
			// With its default, a union's members no longer line up.
			'@stylistic/operator-linebreak': ['error', 'before', {overrides: {'=': 'after'}}],
			// Its default and unicorn/empty-brace-spaces forbid each other's form of an empty constructor.
			'@stylistic/curly-newline': ['error', {minElements: 1, consistent: true}],
		},
	},
	{
		files: '**/*.{ts,tsx,cts}',
		plugins: {tdbg: {rules: {'no-import-circle': noImportCircle}}},
		rules: {
			'tdbg/no-import-circle': 'error',
			// What crosses the inspector, a worker's port or a socket arrives untyped, and is given its type there.
			'@typescript-eslint/no-unsafe-type-assertion': 'off',
			// Properties are named by protocols, environments and syntax trees too.
			'@typescript-eslint/naming-convention': [
				'error',
				{
					selector: ['variable', 'function', 'parameter', 'classProperty', 'classMethod'],
					format: ['camelCase', 'PascalCase'],
					leadingUnderscore: 'allow',
					trailingUnderscore: 'allow',
				},
				{selector: 'typeLike', format: ['PascalCase'], trailingUnderscore: 'allow'},
			],
			'@typescript-eslint/switch-exhaustiveness-check': ['error', {considerDefaultExhaustiveForUnions: true}],
		},
	},
	// These are built as CommonJS, which Node loads sooner.
	{files: ['source/agent/**', 'source/cli/loader.ts'], rules: {'unicorn/prefer-module': 'off'}},
	{files: 'test/**', rules: {'unicorn/prefer-event-target': 'off'}},
	// AVA takes these only under `npm run test:slow`.
	{files: 'test/slow/**', rules: {'ava/no-ignored-test-files': 'off'}},

	restrictSyntax(['source/**', 'cli.tsx'], systemSyntax, hiddenBranches, silentCatches),
	// These two lie below the log. A catch there says in a comment which failure it expects.
	restrictSyntax('source/agent/**', systemSyntax, hiddenBranches),
	restrictSyntax('source/platform/**', hiddenBranches),

	...layers.map(layer => restrictImports(`source/${layer}/**`, importRulesOf(layer))),
	restrictImports('source/session/intent/**', [...importRulesOf('session'), intentStandsApart]),
	restrictImports('cli.tsx', importRulesOf('cli')),
];

export default config;
