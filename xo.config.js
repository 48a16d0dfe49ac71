// Imports point down this list, never up.
const layers = ['cli', 'tools', 'dap', 'ui', 'line', 'terminal', 'store', 'commands', 'session', 'recording', 'sources', 'target', 'inspector', 'agent', 'support', 'platform'];
const screenPackages = ['react', 'react/*', 'ink', 'ink-*'];

function direction(layer, index) {
	const above = layers.slice(0, index);
	const patterns = [
		...(above.length > 0 ? [{regex: String.raw`^(\.\./)+(${above.join('|')})/`, message: `${layer}/ may import only from the layers below it.`}] : []),
		...(layer === 'ui' ? [] : [{group: screenPackages, message: 'Only ui/ knows React.'}]),
		...(layer === 'store' ? [{group: ['node:*'], message: 'The store does no I/O.'}] : []),
		...(layer === 'agent' ? [{regex: String.raw`^(?!node:|\./|#agent/|\.\./protocol|\.\./recorder|\.\./platform/(signals|system))`, message: 'What runs inside the program stands alone.'}] : []),
	];
	return {files: `source/${layer}/**`, rules: {'no-restricted-imports': ['error', {patterns}]}};
}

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

const config = [
	{ignores: ['fixtures/**', 'dist/**']},
	{
		rules: {
			// With its default, a union's members no longer line up.
			'@stylistic/operator-linebreak': ['error', 'before', {overrides: {'=': 'after'}}],
			// Its default and unicorn/empty-brace-spaces forbid each other's form of an empty constructor.
			'@stylistic/curly-newline': ['error', {minElements: 1, consistent: true}],
		},
	},
	{
		files: '**/*.{ts,tsx,cts}',
		rules: {
			// What crosses the inspector, a worker's port or a socket arrives untyped, and is given its type there.
			'@typescript-eslint/no-unsafe-type-assertion': 'off',
			// Properties are named by protocols, environments and syntax trees too.
			'@typescript-eslint/naming-convention': [
				'error',
				{
					selector: ['variable', 'function', 'parameter', 'classProperty', 'classMethod'], format: ['camelCase', 'PascalCase'], leadingUnderscore: 'allow', trailingUnderscore: 'allow',
				},
				{selector: 'typeLike', format: ['PascalCase'], trailingUnderscore: 'allow'},
			],
			'@typescript-eslint/switch-exhaustiveness-check': ['error', {considerDefaultExhaustiveForUnions: true}],
		},
	},
	// These are built as CommonJS, which Node loads sooner.
	{files: ['source/agent/**', 'source/cli/loader.ts'], rules: {'unicorn/prefer-module': 'off'}},
	{files: 'test/**', rules: {'unicorn/prefer-event-target': 'off'}},
	{files: ['source/**', 'cli.tsx'], rules: {'no-restricted-syntax': ['error', ...systemSyntax]}},
	{files: 'source/platform/**', rules: {'no-restricted-syntax': 'off'}},
	// AVA takes these only under `npm run test:slow`.
	{files: 'test/slow/**', rules: {'ava/no-ignored-test-files': 'off'}},
	...layers.map((layer, index) => direction(layer, index)),
];

export default config;
