import type { ObjectId } from '../../masks/types.ts';
import type { ClassInfo, ExportSource } from '../contract.ts';

export interface NumberedClasses {
  /** In the order of their ids. */
  classes: ClassInfo[];
  /** Each object's place in `classes`. */
  placeOf: Map<ObjectId, number>;
}

/** The data set's fixed list, and after it any class that it lacks. An object with no class is one, under its name. */
export function classesOf({
  classes: fixed = [],
  objects,
}: Pick<ExportSource, 'classes' | 'objects'>): NumberedClasses {
  const classes = [...fixed];
  const placeOf = new Map<ObjectId, number>();
  for (const { id, name, colour, category = name } of objects) {
    const place = classes.findIndex((known) => known.name === category);
    placeOf.set(id, place >= 0 ? place : classes.push({ name: category, colour }) - 1);
  }
  return { classes, placeOf };
}
