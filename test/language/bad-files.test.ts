import { expect, test } from 'vitest';
import { parseProfile } from '../../main/metadata/profiles/profile-file';
import { headSchema } from '../../main/provision/recipe/schema';
import { YamlSource } from '../../main/provision/recipe/yaml-source';
import { parseModel } from '../../main/simulator/model';
import { Translator } from '../../shared/language/translator';

const translator = await Translator.load({ language: 'de', locale: 'de-DE' });

function refusalOf(read) {
  try {
    read();
  } catch (error) {
    return translator.translate(error.message);
  }
}

const recipe = (text) => () => {
  const source = new YamlSource(text, 'r.yaml');
  source.parse(headSchema, source.data, []);
  source.throwProblems();
};
const profile = (more) => () =>
  parseProfile(JSON.stringify({ profile: 1, ...more }), 'p.json', 'p');

test.each([
  [recipe('a:\n\tb: 1'), 'r.yaml, Zeile 2: Rücken Sie mit Leerzeichen ein, nicht mit Tabulatoren.'],
  [
    recipe('a: 1\na: 2'),
    'r.yaml, Zeile 2: Dieser Schlüssel ist doppelt angegeben. Entfernen Sie einen.',
  ],
  [
    recipe('run: "C:\\Users"'),
    'r.yaml, Zeile 1: Text mit Backslash, etwa ein Windows-Pfad, braucht einfache Anführungszeichen.',
  ],
  [
    recipe('recipe: 1\nname: A\nsteps: [x]\nsecrets: 5'),
    'r.yaml, Zeile 4: secrets: Liste erwartet.',
  ],
  [profile({ fits: { type: 'A' }, setup: {} }), 'p.json: Zeile 1: „chemistries“ fehlt.'],
  [profile({ fits: { type: 'A' }, rules: {} }), 'p.json: Zeile 1: "rules": Liste erwartet.'],
  [
    () => parseModel({ dialect: 'v9', objects: {} }, 'm.json'),
    'm.json ist kein gültiges Gerätemodell. dialect: einer dieser Werte erwartet: "v0.3", "v0.4", "v0.5", "v0.6", "plusplus".',
  ],
])('what a library finds wrong in a file is said in German too: %#', (read, german) => {
  expect(refusalOf(read)).toBe(german);
});
