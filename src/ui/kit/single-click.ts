/**
 * A capturing click handler, around a button that its first click turns into its opposite. It keeps the second half
 * of a double click from the button.
 */
export function singleClickOnly(event: MouseEvent): void {
  if (event.detail > 1) event.stopPropagation();
}
