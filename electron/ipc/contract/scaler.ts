// What the page and the frame that scales its pictures say to each other.

/** Another site than the page's, so Chromium gives it a sandboxed process of its own. It has no bridge to the files. */
export const SCALER_URL = 'gangway://scaler/scaler.html';

/** Comes with a port, on which the answer is the PNG in base64, or undefined if there can be none. */
export interface ScaleRequest {
  picture: Blob;
  sidePx: number;
}
