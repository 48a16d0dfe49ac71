// Imports point down this list, never up.
const layers = ['cli', 'ui', 'line', 'store', 'commands', 'session', 'sources', 'target', 'inspector', 'agent', 'support'];
const screenPackages = ['react', 'react/*', 'ink', 'ink-*', 'cli-highlight'];

function direction(layer, index) {
	const above = layers.slice(0, index);
	const patterns = [
		...(above.length > 0 ? [{regex: String.raw`^(\.\./)+(${above.join('|')})/`, message: `${layer}/ may import only from the layers below it.`}] : []),
		...(layer === 'ui' ? [] : [{group: screenPackages, message: 'Only ui/ knows React.'}]),
		...(layer === 'store' ? [{group: ['node:*'], message: 'The store does no I/O.'}] : []),
		...(layer === 'agent' ? [{regex: String.raw`^(?!node:|\./|#agent/|\.\./protocol)`, message: 'What runs inside the program stands alone.'}] : []),
	];
	return {files: `source/${layer}/**`, rules: {'no-restricted-imports': ['error', {patterns}]}};
}

const config = [
	{ignores: ['fixtures/**', 'dist/**']},
	...layers.map((layer, index) => direction(layer, index)),
];

export default config;
