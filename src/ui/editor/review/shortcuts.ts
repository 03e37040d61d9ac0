export const REVIEW_SHORTCUTS = {
  nextProblem: { label: 'Next problem', keys: ['D'] },
  previousProblem: { label: 'Previous problem', keys: ['Shift+D'] },
  takeOffer: { label: 'Mend this problem as offered, or take this change back', keys: ['Shift+J'] },
  approve: { label: 'Approve the object on this frame, range or problem, or not', keys: ['Shift+A'] },
  nextChange: { label: 'Next change of the latest run', keys: ['Shift+U'] },
  closeUps: { label: 'Close-ups of the object over the whole clip', keys: ['Shift+G'] },
  followObject: { label: 'Follow the object with the view', keys: ['Shift+Z'] },
  showPath: { label: 'Show the path of the object', keys: ['~'] },
  slower: { label: 'Play slower', keys: ['('] },
  faster: { label: 'Play faster', keys: [')'] },
  allLanes: { label: 'Show all lanes', keys: ['|'] },
};
