// Everything here is made up: the people, their articles and their comments.
import { slugOf } from './articles.mjs'

const DAY = 86_400_000

/** Title, tags and paragraphs, newest first. */
const ARTICLES = [
  [
    'A shelf that is level on a wall that is not',
    ['wood', 'repair'],
    'No wall in an old house is flat, and no ceiling is level. I learnt this with four holes already drilled and a shelf that sent every pencil rolling to the left.',
    'The cure is to trust the spirit level and ignore the room. Draw one line, fix a batten along it, and pack the gaps behind with slivers of card until nothing rocks.',
    'Then trace the shape of the wall onto the back edge and plane down to the mark. It takes twenty minutes, and the shelf looks as if it grew there.',
  ],
  [
    'Bread for people who forget about it',
    ['kitchen'],
    'Most recipes assume that you will be home at the right moment. This one assumes that you will remember the bowl some time tomorrow.',
    'Use very little yeast and let the fridge do the waiting. A cold dough moves so slowly that an hour either way makes no difference.',
    'Bake it in a lidded pot, as hot as the oven goes. Take the lid off for the last quarter of an hour, and for that part, do set a timer.',
  ],
  [
    'Finding the click in a bicycle',
    ['bikes', 'repair'],
    'A click always seems to come from the pedals, and hardly ever does. The frame carries sound so well that your ears are no help.',
    'Change one thing at a time and listen again. Stand up, and you have ruled out the saddle. Stop pedalling, and you have ruled out the chain.',
    'Mine turned out to be the end of a shoelace. By then I had bought two special tools, both of which are now for sale.',
  ],
  [
    'Tomatoes on a north-facing balcony',
    ['garden'],
    'Everybody said that it could not be done, and they were nearly right. The balcony gets three hours of sun, all of them before breakfast.',
    'Small fruit ripens where large fruit sulks. I chose a cherry variety, painted the wall white, and pinched out every flower that opened after July.',
    'The harvest came to nineteen tomatoes. Next year I am growing lettuce.',
  ],
  [
    'Sharpen it sooner',
    ['wood', 'kitchen'],
    'The time to sharpen a blade is when you first wonder whether you should. Wait longer, and a job of one minute becomes a job of thirty.',
    'Keep the stone where you can reach it without opening anything. Mine lived in a box in a drawer, and so my chisels lived blunt.',
    'A steady angle matters more than the right one. Lock your wrists, move from the shoulders, and stop when you feel a burr.',
  ],
  [
    'What a year of compost taught me',
    ['garden'],
    'A heap needs far more cardboard than seems reasonable. Mine was a wet green slab until I began feeding it the parcels as well as the peelings.',
    'Turning it helps, but so does waiting. The half that I neglected was ready two months after the half that I fussed over.',
  ],
  [
    'Patching a tube in the rain',
    ['bikes', 'repair'],
    'Glue does not stick to wet rubber, however nicely you ask. Carry a spare tube for the roadside, and save the patches for the kitchen table.',
    'Run a rag round the inside of the tyre before the new tube goes in. Whatever made the first hole is usually still there.',
  ],
  [
    'One pot of beans, four dinners',
    ['kitchen'],
    'On Sunday I cook more beans than any household needs. They go on toast that night, and into a salad on Monday.',
    'The cooking water is the best part. It makes the soup on Tuesday, and whatever is left gets mashed and fried on Wednesday.',
  ],
  [
    'The stool with three legs',
    ['wood'],
    'Three legs never wobble, which makes a stool a kind first project. Mine has legs of three different lengths and stands firm on any floor.',
    'Drill the holes first and make the legs to fit. A wedge in the top of each will hide most of what went wrong.',
  ],
  [
    'Saving seeds in old envelopes',
    ['garden'],
    'Let the best plant go to seed, even though it is the one you want to eat. Dry the pods indoors until they rattle.',
    'Write the name and the year on the envelope straight away. I have eleven that say only "good one".',
  ],
  [
    'A drawer that finally slides',
    ['wood', 'repair'],
    'A sticking drawer shows you where it rubs, if you look for the shine. Take one shaving off each bright patch and try again.',
    'Finish with a stub of candle along the runners. Then warn the household, or somebody will pull it right out onto their foot.',
  ],
  [
    'The slow way to work',
    ['bikes'],
    'The towpath adds nine minutes to my ride and removes every traffic light. For a year I thought that I could not spare them.',
    'Now I arrive without needing to change my shirt. That saves ten.',
  ],
]

const COMMENTS = [
  'I tried this at the weekend, and it worked at the second attempt.',
  'The second attempt is the one that counts.',
]

export function createSampleData() {
  const users = [
    { username: 'robin', name: 'Robin Sample' },
    { username: 'kit', name: 'Kit Example' },
  ]
  const articles = ARTICLES.map(([title, tags, ...paragraphs], index) => {
    const [author, reader] = index % 2 ? users.toReversed() : users
    const published = Date.now() - (2 + index * 6) * DAY
    return {
      id: ARTICLES.length - index,
      slug: slugOf(title),
      title,
      tags,
      body: paragraphs.join('\n\n'),
      author,
      publishedAt: new Date(published),
      fans: new Set(index % 3 === 1 ? [reader] : []),
      comments: (index % 2 ? [] : COMMENTS).map((text, turn) => ({
        id: turn + 1,
        author: turn ? author : reader,
        text,
        postedAt: new Date(published + DAY),
      })),
    }
  })
  return { users, articles, drafts: new Map(), sessions: new Map(), images: new Map() }
}
