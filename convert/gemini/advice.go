package gemini

var ownTopics []topic
