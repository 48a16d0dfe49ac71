import fs from 'node:fs';
import test from 'ava';
import {pageUrl, withSection} from '../../scripts/marks.js';
import {sections} from '../../scripts/reference.js';

for (const [file, text] of Object.entries(sections)) {
	test(`${file} agrees with the records`, t => {
		const page = fs.readFileSync(pageUrl(file), 'utf8');
		t.true(page.includes(text), 'Run "npm run docs".');
		t.is(page, withSection(file, text));
	});
}
