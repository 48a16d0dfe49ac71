import fs from 'node:fs';
import path from 'node:path';
import process from 'node:process';
import test from 'ava';
import {project, screen} from '../helpers/tdbg.js';

const price = 'module.exports = count => {\n\tconst total = count * 6;\n\treturn total;\n};\n';

test.serial('a save at a stop marks the text as old, and keys and marks stay on the lines in view', async t => {
	const cwd = project(t, {
		'price.js': price,
		'app.js': `require("./price.js")(1);
delete require.cache[require.resolve("./price.js")];
require("./price.js")(2);
`,
	});
	const tdbg = await screen(t, '--no-stop -b price.js:2 app.js', {cwd});
	fs.writeFileSync(path.join(cwd, 'price.js'), `// one\n// two\n${price}`);
	await tdbg.shows('price.js (old text)');
	t.regex(tdbg.text, /^●▶ +2 +const total/mv);
	await tdbg.press('jb', /^● +3 +return total/mv);
	await tdbg.press('c', /^●▶ +3 +return total/mv);
	await tdbg.press('c', /^●▶ +4 +const total.*\n● +5 +return total/mv);
	t.notRegex(tdbg.text, /price.js \(old text\)/v);
});

test.serial('while the program runs, the pane takes up a save of its file, and the mark moves with its line', async t => {
	const cwd = project(t, {'price.js': price, 'app.js': 'require("./price.js")(1);\nsetInterval(() => {}, 1000);\n'});
	const tdbg = await screen(t, '--no-stop -b price.js:3 app.js', {cwd});
	await tdbg.press('c', /running/v);
	fs.writeFileSync(path.join(cwd, 'price.js'), `// one\n// two\n${price}`);
	await tdbg.shows(/^● +5 +return total/mv);
	t.regex(tdbg.text, /price.js has changed. Moved breakpoint 1 to line 5\./v);
});

test.serial('continue gives up a step that waits for the next request', async t => {
	const cwd = project(t, {
		'app.js': `process.on("SIGUSR2", () => {
	console.log("got", ++count);
});
let count = 0;
setInterval(Object, 1000);
`,
	});
	const tdbg = await screen(t, '--no-stop -b 5 app.js', {cwd});
	const [, pid] = /pid (\d+)/v.exec(tdbg.text);
	await tdbg.press('n', /Still stepping/v);
	await tdbg.press('c', /No longer stepping/v);
	process.kill(Number(pid), 'SIGUSR2');
	await tdbg.shows('got 1');
	t.regex(tdbg.rows[0], /running/v);
});
