// The `tdbg` command. It runs the bundle that scripts/bundle.js makes, from the bytecode that was made with it.
// Another version of V8 refuses that bytecode, and compiles the text.
import fs from 'node:fs';
import path from 'node:path';
import {pathToFileURL} from 'node:url';
import {Script} from 'node:vm';

/** A script has no `require`, `import.meta.url` or `import()` of its own, so the bundle is given these. */
type Bundle = (load: NodeJS.Require, url: string, importModule: (name: string) => Promise<unknown>) => Promise<void>;

const filename = path.join(__dirname, 'bundle.js');
const cachedData = fs.readFileSync(path.join(__dirname, 'bundle.cache'));
const script = new Script(fs.readFileSync(filename, 'latin1'), {filename, cachedData});
const bundle = script.runInThisContext() as Bundle;
void bundle(require, pathToFileURL(filename).href, async name => import(name));
