import fs from 'node:fs';
import test from 'ava';
import {manual} from '../../scripts/manual.js';
import {pageUrl, withSection} from '../../scripts/marks.js';
import {sections} from '../../scripts/reference.js';

for (const [file, text] of Object.entries(sections)) {
	test(`${file} agrees with the records`, t => {
		const page = fs.readFileSync(pageUrl(file), 'utf8');
		t.true(page.includes(text), 'Run "npm run docs".');
		t.is(page, withSection(file, text));
	});
}

test('the man page agrees with the records', t => {
	t.is(fs.readFileSync(pageUrl('docs/tdbg.1'), 'utf8'), manual, 'Run "npm run docs".');
});
