import {spawn} from 'node:child_process';
import {once} from 'node:events';
import process from 'node:process';
import test from 'ava';
import fc from 'fast-check';
import * as linux from '../../source/platform/linux.js';
import * as macos from '../../source/platform/macos.js';
import {systemWarning} from '../../source/platform/system.js';
import {forAll} from '../helpers/property.js';

test('a tree is read from the padded columns of ps, in which a process may be its own parent', t => {
	const listing = '    0     0\n    1     0\n  412     1\n99998   412\n  413   412\n   77 99998\n  500     1\n';
	t.deepEqual(macos.treeIn(listing, 412), [412, 99_998, 413, 77]);
	t.deepEqual(macos.treeIn(listing, 9), [9]);
	t.deepEqual(macos.treeIn('', 5), [5]);
	t.is(macos.treeIn(listing, 0).length, 7);
});

test('a tree holds exactly the processes that descend from its root', t => {
	forAll(t, [fc.array(fc.nat(), {maxLength: 30})], picks => {
		const parents = picks.map((pick, pid) => pick % (pid + 1));
		const descends = pid => pid === 1 || (parents[pid] !== pid && descends(parents[pid]));
		const rows = parents.map((parent, pid) => `${String(pid).padStart(5)} ${String(parent).padStart(5)}\n`);
		const listing = rows.toReversed().join('');
		const expected = new Set([1, ...[...parents.keys()].filter(pid => descends(pid))]);
		const tree = macos.treeIn(listing, 1);
		return tree.length === expected.size && tree.every(pid => expected.has(pid));
	});
});

test('the name of an executable is read from ps with its padding, or as a path', t => {
	const columns = [
		'node            \n', '/Users/a b/.nvm/versions/node/v22.1.0/bin/node\n', 'Google Chrome He\n', '',
	];
	t.deepEqual(columns.map(column => macos.nameIn(column)), ['node', 'node', 'Google Chrome He', '']);
});

test('listening addresses are read from the fields of lsof', t => {
	const fields = 'p412\nf21\ntIPv4\nn127.0.0.1:9229\nf22\ntIPv6\nn*:3000\n'
		+ 'f23\ntIPv6\nn[::1]:9230\nf24\ntIPv4\nn*:80\n';
	const found = macos.listenersIn(fields).map(({host, port}) => `${host} ${port}`);
	t.deepEqual(found, ['127.0.0.1 9229', '::1 3000', '::1 9230', '127.0.0.1 80']);
});

test('listening addresses are read from /proc, for the sockets of one process', t => {
	const row = (address, state, inode) =>
		`  0: ${address} 00000000:0000 ${state} 00000000:00000000 00:00000000 00000000 0 0 ${inode} 1\n`;
	const table = [
		'  sl  local_address rem_address   st\n',
		row('0100007F:240D', '0A', 1),
		row('00000000:0050', '0A', 2),
		row('0100007F:0051', '01', 2),
		row('0100007F:0052', '0A', 9),
		row('00000000000000000000000001000000:0053', '0A', 3),
	].join('');
	const found = linux.listenersIn(table, ['socket:[1]', 'socket:[2]', 'socket:[3]', undefined]);
	const addresses = found.map(({host, port}) => `${host} ${port}`);
	t.deepEqual(addresses, ['127.0.0.1 9229', '127.0.0.1 80', '0000:0000:0000:0000:0000:0000:0000:0001 83']);
});

test('caught signals and awaited descriptors are read from /proc', t => {
	const status = 'SigIgn:\t0000000000001000\nSigCgt:\t0000000100000200\n';
	t.deepEqual([10, 12, 13, 33, 64].map(signal => linux.isCaught(status, signal)), [true, false, false, true, false]);
	t.is(linux.isCaught('', 10), undefined);
	const loops = 'tfd:       17 events:       19 data: 11\ntfd:       18 events:       1c data: 12\n';
	t.deepEqual(linux.awaitedDescriptors(loops, 'running'), [17]);
	t.deepEqual(linux.awaitedDescriptors('', '0 0x1a 0x7ffe 0x1 '), [26]);
});

test('ps and /proc agree on the tree of a real process', async t => {
	const shell = spawn('sh', ['-c', 'exec 3<&0; cat <&3 & echo $!; wait']);
	t.teardown(() => shell.stdin.end());
	const [child] = await once(shell.stdout, 'data');
	const tree = [shell.pid, Number(child)];
	t.deepEqual([macos.macos.treeOf(shell.pid), linux.linux.treeOf(shell.pid)], [tree, tree]);
	t.regex(linux.linux.executableName(process.pid), /^node/v);
});

test('only native Windows gets a warning, which points to WSL', t => {
	t.regex(systemWarning('win32'), /Run tdbg in WSL/v);
	t.deepEqual([systemWarning('linux'), systemWarning('darwin')], [undefined, undefined]);
});
