import { EMOJI_ALONE, HANDLES, LINKS, type Suite } from './suite.ts';

export const english: Suite = {
  groups: {
    plain: {
      positive: `The new update is fantastic | Customer support sorted it in five minutes, really impressed
        I love these headphones | What a beautiful morning for a ride | So proud of my sister today
        This album is sooo goood | #BestDayEver | THANK YOU, YOU ARE AMAZING | Highly recommend this little bakery
        The battery life is excellent`,
      negative: `The new update is awful | Three hours on hold and they hung up on me | I hate these headphones
        My parcel arrived broken again | What a waste of money | This queue is sooo boooring | #WorstServiceEver
        THIS IS A DISGRACE | The app keeps crashing and I lost my work | Rude staff and a filthy room`,
    },
    negation: {
      negative: `This is not good | I don't like the new design | I am not happy with my order | The film wasn't funny
        I can't recommend this hotel | They never answer and it doesn't work | Not impressed at all
        Nobody enjoyed that match | The food was not tasty | I do not trust this company`,
      'not negative': `That was not bad at all | No problems with the delivery | I don't hate it | It never disappoints
        No complaints from me | The exam wasn't terrible | Don't worry about it | I can't wait for the weekend`,
    },
    contrast: {
      positive: `The queue was long but the food was wonderful | I was worried, but it turned out great
        It is expensive but I love it | A slow start, but what a brilliant ending | Tired but very happy
        The weather was bad but we had an amazing time`,
      negative: `The food was nice but the service was horrible | I wanted to love it but it is boring
        Great camera, but the battery is terrible | It looks pretty but it broke in a day
        Good idea but awful execution | I like the team but that was a pathetic game`,
    },
    'emoji alone': EMOJI_ALONE,
    'emoji in a post': {
      positive: 'New phone arrived 😍 | Back in the office 🥳 | The trailer is out 🤩🔥 | Dinner tonight 😋❤️',
      negative: 'New phone arrived 😡 | Back in the office 😩 | The trailer is out 🤮👎 | Dinner tonight 😞💔',
    },
    'neutral news': {
      neutral: `The central bank meets on Thursday to set interest rates | Parliament will vote on the budget next week
        The company reports its quarterly results on 4 May | Line 2 runs every ten minutes from Monday
        The minister arrives in Lisbon for a two-day visit | Version 3.2 adds a settings page
        The match starts at 20:45 at the national stadium | Census forms go out to households in March
        The council has published the agenda for its next meeting | Researchers measured the depth of the lake
        The museum opens from 10 to 6 on weekdays | The airline adds a route between Oslo and Madrid`,
    },
  },
  frames: `{} is wonderful, I am so glad | Thanks a lot {} | I really enjoyed the evening with {} | Well done {}, great work
    {} is useless and I am furious | So disappointed by {} | {} ruined my day | I am sick of {}
    There is a statement from {} at noon | The report mentions {} on page four | Has anyone heard from {} this week?
    More details from {} on Tuesday`,
  fillers: {
    handle: HANDLES,
    link: LINKS,
    name: ['Maria', 'John', 'Mohammed', 'Aisha', 'Wei', 'Jamal', 'Olga'],
    brand: ['Apple', 'Google', 'Samsung', 'Tesla', 'Netflix', 'Ryanair'],
  },
};
