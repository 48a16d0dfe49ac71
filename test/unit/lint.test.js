// The lint rule of the project's own.
import fs from 'node:fs';
import path from 'node:path';
import test from 'ava';
import {circlesThrough} from '../../scripts/no-import-circle.js';
import {project} from '../helpers/tdbg.js';

function circlesIn(t, files) {
	const first = path.join(project(t, files), 'a.ts');
	const circles = circlesThrough(first, fs.readFileSync(first, 'utf8'));
	return circles.map(({chain}) => chain.map(file => path.basename(file)));
}

test('a circle is found through imports of types, exports from other files and late imports', t => {
	t.deepEqual(circlesIn(t, {
		'a.ts': 'import type {B} from \'./b.js\';\nimport \'./leaf.js\';\n',
		'b.ts': 'export * from \'./c.js\';\n',
		'c.tsx': 'export const load = async () => import(\'./a.js\');\n',
		'leaf.ts': 'import fs from \'node:fs\';\n',
	}), [['b.ts', 'c.tsx', 'a.ts']]);
});

test('two ways to one file are no circle', t => {
	t.deepEqual(circlesIn(t, {
		'a.ts': 'import \'./b.js\';\nimport \'./c.js\';\n',
		'b.ts': 'import \'./c.js\';\n',
		'c.ts': 'export {};\n',
	}), []);
});
