// The browser's own globals. The linter does not know them, and with these imported it can refuse every undefined name.
export const { document, DOMParser, getComputedStyle, history, matchMedia } = window;
