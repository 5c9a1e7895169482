// The browser that the editor tests drive.
import { chromium } from 'playwright-core';
import { findProgram } from './programs.js';

/**
 * Starts the installed Chromium, with WebGL in software and no network beyond loopback.
 * @returns {Promise<import('playwright-core').Browser>}
 */
export function launchBrowser() {
  const executablePath = findProgram([
    ...(process.env.CHROMIUM ? [process.env.CHROMIUM] : []),
    ...['chromium', 'chromium-browser', 'google-chrome'],
    '/Applications/Google Chrome.app/Contents/MacOS/Google Chrome',
  ]);
  if (!executablePath)
    throw new Error('The editor tests need Chromium or Chrome. Install it, or set CHROMIUM to its path.');
  return chromium.launch({
    executablePath,
    args: [
      '--use-angle=swiftshader',
      '--enable-unsafe-swiftshader',
      '--force-color-profile=srgb',
      '--disable-quic',
      '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1',
    ],
  });
}
