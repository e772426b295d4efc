document.title = 'Moodwire';
