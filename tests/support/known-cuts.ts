/** The first frames of the shots of `clips/edited.webm`, a minute of Tears of Steel. They are model-labelled. */
export const EDITED_CUTS = [
  52, 122, 158, 221, 309, 715, 788, 872, 901, 987, 1127, 1157, 1203, 1234, 1246, 1284, 1345, 1378,
];
