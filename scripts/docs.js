// Writes the reference tables and the man page.
import fs from 'node:fs';
import {manual} from './manual.js';
import {pageUrl, withSection} from './marks.js';
import {sections} from './reference.js';

for (const [file, text] of Object.entries(sections)) {
	fs.writeFileSync(pageUrl(file), withSection(file, text));
}

fs.writeFileSync(pageUrl('docs/tdbg.1'), manual);
