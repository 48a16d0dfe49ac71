import {once} from 'node:events';
import test from 'ava';
import WebSocket from 'ws';
import {fixtures, lineOf, start} from '../helpers/tdbg.js';

test.serial('after "open chrome", tdbg follows another client\'s step and breakpoint, and can still step itself', async t => {
	const tdbg = start(t, '--record shop.js');
	const [, address] = await tdbg.send('open chrome', /^devtools:.*ws=(127\.0\.0\.1:\d+\/\S+)/mv);
	const chrome = new WebSocket(`ws://${address}`);
	t.teardown(() => chrome.terminate());
	await once(chrome, 'open');
	let id = 0;
	const ask = async (method, parameters) => {
		chrome.send(JSON.stringify({id: ++id, method, params: parameters}));
		await new Promise(resolve => {
			chrome.on('message', data => JSON.parse(data).id === id && resolve());
		});
	};

	await ask('Debugger.enable');
	const lineNumber = lineOf('shop.js', 'log') - 1;
	await ask('Debugger.setBreakpointByUrl', {url: `file://${fixtures}/shop.js`, lineNumber});
	await ask('Debugger.resume');
	await tdbg.says(/Stopped at shop.js:5/v);
	await tdbg.send('p total', /=> 27/v);
	await ask('Debugger.stepOver');
	await tdbg.says(/total 27\n.*Stopped at shop.js:6/sv);
	await tdbg.send('next', /Stopped at shop.js:13/v);
	t.deepEqual(tdbg.path, ['first', 'log', 'done', 'last']);
	t.regex(tdbg.stdout, /The recording may miss/v);
});
