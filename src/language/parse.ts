/** Text to Spec, without anything of the language server. */
import { createDefaultCoreModule, createDefaultSharedCoreModule, EmptyFileSystem, inject } from 'langium';
import type { LangiumParser } from 'langium';
import { MultiscaleGeneratedModule, MultiscaleGeneratedSharedModule } from './generated/module.js';
import { lower } from './lower.js';
import type { Parsed } from './requests.js';
import { syntaxModule } from './syntax/module.js';
import type { Tree } from './syntax/parser.js';

let parser: LangiumParser | undefined;

export function parseTree(text: string): Tree {
  if (!parser) {
    const shared = inject(createDefaultSharedCoreModule(EmptyFileSystem), MultiscaleGeneratedSharedModule);
    parser = inject(createDefaultCoreModule({ shared }), MultiscaleGeneratedModule, syntaxModule).parser.LangiumParser;
  }
  return parser.parse(text) as Tree;
}

/** Never throws: whatever cannot be read is a finding, and a hole in the spec. */
export function parse(text: string): Parsed {
  return lower(parseTree(text));
}
