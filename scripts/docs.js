import fs from 'node:fs';
import {pageUrl, withSection} from './marks.js';
import {sections} from './reference.js';

for (const [file, text] of Object.entries(sections)) {
	fs.writeFileSync(pageUrl(file), withSection(file, text));
}
