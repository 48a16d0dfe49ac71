// Drives tdbg on the demo through a pty, and puts what the terminal shows at the top of the README.
import fs from 'node:fs';
import process from 'node:process';
import {bin, root} from '../test/helpers/process.js';
import {Terminal} from '../test/helpers/terminal.js';
import {pageUrl, withSection} from './marks.js';

const tdbg = new Terminal(process.execPath, [bin, 'shop.js'], {columns: 100, rows: 24, cwd: `${root}fixtures/demo`});
await tdbg.shows('entry');
await tdbg.press(':break cart.js:20\r\u0007cwsum > 50\rcc:this.items[1].count\r\u0007', /=> '13'.*n next/sv);
fs.writeFileSync(pageUrl('README.md'), withSection('README.md', `\`\`\`text\n${tdbg.text}\n\`\`\``));
await tdbg.close();
