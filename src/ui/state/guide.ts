/** The build writes the docs beside the app, so the guide is there offline and at any sub-path. */
export function openGuide(): void {
  window.open('docs/guide.html', '_blank', 'noopener');
}
