// Finds what would keep the relay from working in this process. Node aborts the process if it is started regardless.
import type * as Inspector from 'node:inspector';
import path from 'node:path';
import process from 'node:process';

/** What Node's permission model forbids that tdbg needs, as advice. Nothing if the model is off, or allows it all. */
export function permissionObstacle(): string | undefined {
	const permission = process.permission as NodeJS.ProcessPermission | undefined;
	if (!permission) {
		return undefined;
	}

	const known = process.allowedNodeEnvironmentFlags;
	if (!known.has('--allow-inspector')) {
		return `the permission model of Node ${process.versions.node} allows no debugger. `
			+ 'Turn it off, or use a newer Node with --allow-inspector --allow-worker';
	}

	// The relay is a worker with an inspector session, and its socket counts as the network.
	const scopes = ['inspector', 'worker', 'net'].filter(scope => known.has(`--allow-${scope}`));
	const missing = scopes.filter(scope => !permission.has(scope));
	const flags = missing.map(scope => `--allow-${scope}`);
	if (!permission.has('fs.read', path.join(__dirname, 'relay.cjs'))) {
		flags.push(`--allow-fs-read=${__dirname}`);
	}

	return flags.length > 0 ? `under Node's permission model, tdbg needs ${flags.join(' ')}` : undefined;
}

/** The parent of `node --test` has no inspector, unless it runs the tests itself. Trying is the sure way to tell. */
export function isTestParent(): boolean {
	if (!process.execArgv.some(flag => flag === '--test' || flag.includes('-config-file'))) {
		return false;
	}

	// eslint-disable-next-line @typescript-eslint/no-require-imports -- other programs should not wait for it to load
	const session = new (require('node:inspector') as typeof Inspector).Session();
	try {
		session.connect();
	} catch {
		// Node throws a bare string here: "The inspector is not available".
		return true;
	}

	session.disconnect();
	return false;
}
