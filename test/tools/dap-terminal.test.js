import test from 'ava';
import {editor} from '../helpers/dap.js';
import {ended, onTerminal, project} from '../helpers/tdbg.js';

const files = {
	'app.js': `console.log('ready', process.stdin.isTTY, process.env.ADDED, process.env.HOME, \
process.env.OF_TERMINAL, process.argv[2]);
process.stdin.once('data', data => {
	const line = String(data).trim();
	debugger;
	process.exit(Number(line));
});
`,
};

/** An editor that runs what it is asked to on a terminal, and keeps each request and terminal in `opened`. */
function editorWithTerminals(t) {
	const client = editor(t);
	client.opened = [];
	client.answer = (command, {kind, args, cwd}) => {
		client.opened.push({command, kind, terminal: onTerminal(t, args, {cwd, env: {OF_TERMINAL: 'kept'}})});
		return {success: true, body: {}};
	};

	return client;
}

test.serial('in the editor\'s terminal the program reads and writes there, stops, and gives its status', async t => {
	const client = editorWithTerminals(t);
	await client.begin('launch', {
		program: 'app.js',
		cwd: project(t, files),
		console: 'integratedTerminal',
		args: ['a "b" $c'],
		env: {ADDED: 'é', HOME: null},
	});
	const [{terminal, ...request}] = client.opened;
	t.deepEqual(request, {command: 'runInTerminal', kind: 'integrated'});
	await terminal.shows(/ready true é undefined kept a "b" \$c/v);
	terminal.type('7\r');
	const {frameId} = await client.stop();
	t.is(await client.value('line', frameId), '\'7\'');
	await client.ask('continue', {threadId: 1});
	t.deepEqual([await client.hears('exited'), client.output('stdout')], [{exitCode: 7}, '']);
});

test.serial('in an external terminal, a restart asks for another, and Ctrl-C there reaches the program', async t => {
	const client = editorWithTerminals(t);
	await client.begin('launch', {command: ['node', 'app.js'], cwd: project(t, files), console: 'externalTerminal'});
	await client.opened[0].terminal.shows(/ready/v);
	await client.ask('restart');
	await client.opened[0].terminal.exit();
	const {kind, terminal} = client.opened[1];
	await terminal.shows(/ready/v);
	terminal.type('\u0003');
	t.deepEqual([kind, await client.hears('exited')], ['external', {exitCode: 130}]);
});

test.serial('a program in the editor\'s terminal ends with an adapter that is killed', async t => {
	const client = editorWithTerminals(t);
	await client.begin('launch', {
		program: 'app.js', cwd: project(t, files), console: 'integratedTerminal', stopOnEntry: true,
	});
	const {frameId} = await client.stop();
	const pid = Number(await client.value('process.pid', frameId));
	client.tdbg.child.kill('SIGKILL');
	t.true(await ended(pid));
});

test.serial('a terminal that is refused, unknown or not offered is told of', async t => {
	const configuration = {program: 'app.js', cwd: project(t, files), console: 'integratedTerminal'};
	const [refusing, without] = [editor(t), editor(t)];
	refusing.answer = () => ({success: false, message: 'no shell'});
	await t.throwsAsync(refusing.begin('launch', configuration), {message: /did not open a terminal: no shell/v});
	await t.throwsAsync(refusing.ask('launch', {...configuration, console: 'window'}), {message: /"console" must be/v});
	await without.begin('launch', configuration);
	await without.hears('terminated');
	t.regex(without.output('console'), /offers no terminal/v);
	t.regex(without.output('stdout'), /^ready/v);
});
